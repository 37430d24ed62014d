// expect: violated assert
int main(void) {
  int row[4] = {1, 2, 3, 0};
  __CPROVER_assert(__CPROVER_forall { int k; 0 <= k && k <= 3 ==> row[k] > 0 }, "positive");
}
