// expect: violated post
//@ behavior present: assumes \valid(p); ensures \result == 0;
int is_given(int *p) { return p != 0; }
