// expect: violated post
int cells[3];
//@ ensures cells[0] == \old(cells)[0];
void put(void) { cells[0] = 5; }
