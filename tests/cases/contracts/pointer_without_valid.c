// expect: violated pointer
//@ ensures \true;
int get(int *p) { return *p; }
