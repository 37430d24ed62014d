// expect: violated post
//@ behavior positive: assumes x > 0; assigns \nothing;
void note(int x) {
  static int last;
  int *p = &last;
  *p = x;
}
