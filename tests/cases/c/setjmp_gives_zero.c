// expect: proved
#include <assert.h>
#include <setjmp.h>
int main(void) {
  jmp_buf buffer;
  if (setjmp(buffer)) assert(0);
}
