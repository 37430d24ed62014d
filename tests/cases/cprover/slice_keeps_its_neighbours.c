// expect: proved
unsigned nondet_uint(void);
int main(void) {
  int row[6] = {1, 2, 3, 4, 5, 6};
  unsigned bytes = nondet_uint() % 9;
  __CPROVER_havoc_slice(row + 2, bytes);
  __CPROVER_assert(row[1] == 2 && row[4] == 5, "kept");
  __CPROVER_assert(bytes > 4 || row[3] == 4, "kept too");
}
