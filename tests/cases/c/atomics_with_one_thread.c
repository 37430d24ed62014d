// expect: proved
#include <assert.h>
int main(void) {
  int n = 2147483647, expected = 1, cells[2], *p = cells;
  char flag = 0;
  assert(__atomic_fetch_add(&n, 1, __ATOMIC_SEQ_CST) == 2147483647 && n < 0);
  __atomic_store_n(&n, 6, __ATOMIC_RELEASE);
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
  assert(!__atomic_compare_exchange_n(&n, &expected, 9, 0, 5, 5) && expected == 6);
  assert(__atomic_compare_exchange_n(&n, &expected, 9, 0, 5, 5) && __atomic_load_n(&n, 2) == 9);
  assert(__sync_nand_and_fetch(&n, 3) == ~1 && __sync_val_compare_and_swap(&n, ~1, 4) == ~1);
  assert(__sync_fetch_and_and(&n, 5) == 4 && __atomic_exchange_n(&n, 7, 5) == 4 && n == 7);
  assert(__atomic_add_fetch(&p, sizeof(int), 5) == cells + 1);
  assert(!__atomic_test_and_set(&flag, 5) && __atomic_test_and_set(&flag, 5));
}
