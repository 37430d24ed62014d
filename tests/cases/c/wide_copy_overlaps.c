// expect: violated pointer
#include <stddef.h>
wchar_t *wcscpy(wchar_t *, const wchar_t *);
int main(void) { wchar_t line[8] = L" hi"; wcscpy(line, line + 1); }
