// expect: violated pointer
int __VERIFIER_nondet_int(void);
struct pair { int left, right; };
int main(void) {
  struct pair pair = { 1, 2 }, *p = __VERIFIER_nondet_int() ? &pair : 0;
  return p->right;
}
