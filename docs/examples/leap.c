#include <assert.h>

int __VERIFIER_nondet_int(void);

int main(void) {
  int year = __VERIFIER_nondet_int();
  if (year % 4 == 0)
    assert(year != 2023);
}
