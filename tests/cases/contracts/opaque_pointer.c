// expect: proved
struct handle;
//@ ensures \result == (h != \null);
int is_open(struct handle *h) { return h != 0; }
