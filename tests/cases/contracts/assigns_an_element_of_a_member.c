// expect: proved
struct { int count, cells[4]; } stack;
//@ assigns stack.cells[0 .. 1];
void put(void) { stack.cells[0] = 1; }
