// expect: violated assert
#include <assert.h>
#include <stdio.h>
int main(void) {
  assert(printf("ab") == 2);
}
