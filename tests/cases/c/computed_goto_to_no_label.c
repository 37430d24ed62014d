// expect: violated
// mentions: no label
#include <assert.h>
int main(void) {
  void *table[2] = {&&end};
  goto *table[__VERIFIER_nondet_bool()];
end:;
}
