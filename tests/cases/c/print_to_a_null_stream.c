// expect: violated pointer
// mentions: the stream is null
#include <stdio.h>
static FILE *log_file;
static void say(FILE *to) { fputs("hello", to); }
int main(void) { say(stderr); say(log_file); }
