// expect: proved
#include <assert.h>
#include <stdio.h>
#include <string.h>
int main(void) {
  char a[4];
  int n;
  if (scanf("%3s %2d", a, &n) == 2) assert(strlen(a) <= 3 && a[0] != ' ' && n > -10 && n < 100);
}
