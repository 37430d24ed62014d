// expect: violated invariant
// mentions: the loop's contract does not allow this change
static void set(int *to) { *to = 1; }
int main(void) {
  int listed, other;
  for (int i = 0; i < 3; i++) __CPROVER_assigns(listed) { int own; set(&own); set(i < 2 ? &listed : &other); }
}
