// expect: proved
#include <assert.h>
int total = 1;
int bump(void) { total = 10; return 1; }
int main(void) {
  total += bump();
  assert(total == 11);
}
