// expect: proved
#if 0
//@ ensures \false;
#endif
/*@{*/
//@param x any number
//@ ensures \result == x;
int same(int x) { return x; }
/*@}*/
