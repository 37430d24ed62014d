// expect: proved
// mentions: simple-inputs
//@ requires \valid(p); ensures !\valid(p + 1);
void touch(int *p) {}
