// expect: violated post
int g;
//@ requires \valid(c); ensures g == 0;
void f(char *c) { g = 0; *c = 1; }
