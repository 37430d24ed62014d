// expect: violated bounds
//@ ensures \true;
void clear(int *p) { if (p) *p = 0; }
