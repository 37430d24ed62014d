// expect: violated pointer
#include <stdlib.h>
int wprintf(const wchar_t *, ...);
int main(void) { wchar_t *text = calloc(1, sizeof *text); free(text); wprintf(L"%ls\n", text); }
