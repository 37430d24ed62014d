// expect: violated post
// mentions: the function's contract does not allow this change
struct pair { int low, high; };
static void set(int *to) { *to = *to; }
void raise(struct pair *p) __CPROVER_requires(__CPROVER_is_fresh(p, sizeof *p)) __CPROVER_assigns(p->low)
{ set(&p->low); set(&p->high); }
