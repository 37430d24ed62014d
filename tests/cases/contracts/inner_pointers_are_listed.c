// expect: proved
// mentions: equals no valid one
struct node { struct node *next; };
//@ requires \valid(n); ensures \result == 0;
int is_loop(struct node *n) { return n->next == n; }
