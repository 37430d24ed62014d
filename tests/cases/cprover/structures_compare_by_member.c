// expect: proved
struct inner { char tag; long value; };
struct outer { struct inner parts[2]; int *link; unsigned flag : 1; };
int main(void) {
  struct outer one = {{{1, 2}, {3, 4}}, 0, 1}, other = one;
  ((char *)&other)[1] = 9;
  __CPROVER_assert(one == other, "padding does not count");
  other.parts[1].value++;
  __CPROVER_assert(one != other, "each member does");
}
