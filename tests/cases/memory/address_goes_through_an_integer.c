// expect: proved
#include <assert.h>
int __VERIFIER_nondet_int(void);
struct pair { long left; int *right; };
int main(void) {
  int x = 4;
  struct pair pair = { 1, &x }, *p = &pair;
  unsigned long address = (unsigned long)p, null = (unsigned long)(void *)0;
  unsigned long field = address + 8;
  assert(address != null && field - address == 8 && **(int **)field == 4);
  assert((unsigned long)&((struct pair *)0)->right == 8);
  int *made_up = (int *)(unsigned long)__VERIFIER_nondet_int();
  assert(!made_up == ((unsigned long)made_up == 0));
  return 0;
}
