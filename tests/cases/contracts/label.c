// expect: proved
//@ requires \valid(p) && 0 <= *p < 9;
void twice(int *p) {
  ++*p;
Middle:
  ++*p;
  //@ assert *p == \at(*p, Middle) + 1;
}
