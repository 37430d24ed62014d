// args: --engine deductive
// expect: proved
char line[100000];
int main(void) {
  __VERIFIER_nondet_memory(line, sizeof line);
  line[__VERIFIER_nondet_uint() % sizeof line] = 0;
  return strlen(line) > 0;
}
