// expect: violated assert
int main(void) {
  int row[6] = {0};
  __CPROVER_havoc_slice(row + 2, 5);
  __CPROVER_assert(row[3] != 255, "its first byte is in the slice");
}
