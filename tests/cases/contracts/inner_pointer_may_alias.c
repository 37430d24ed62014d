// expect: violated post
struct list { int *items; };
//@ requires \valid(l) && \valid(l->items) && \valid(out); ensures *out == 0;
void both(struct list *l, int *out) { *out = 0; *l->items = 1; }
