// expect: violated pointer
// mentions: the stream is null
#include <stdio.h>
int main(void) {
  return fgetc(fopen("data", "r"));
}
