// expect: error
// mentions: could be an implication
struct node { int size; };
int f(struct node *p, int size) {
  @pre { p -> size > 0 }
  return 0;
}
