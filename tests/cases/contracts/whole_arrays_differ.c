// expect: violated post
int cells[3];
//@ ensures cells == \old(cells);
void put(void) { cells[2] = 5; }
