// expect: violated post
struct list { int size; int *items; };
//@ requires \valid(l) && \valid(l->items); ensures l->size == 0;
void both(struct list *l) { l->size = 0; *l->items = 1; }
