// expect: violated assert
#include <assert.h>
#include <setjmp.h>
int main(void) {
  jmp_buf buffer;
  if (setjmp(buffer)) assert(0);
  longjmp(buffer, 1);
}
