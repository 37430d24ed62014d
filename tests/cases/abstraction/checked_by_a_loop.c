// args: --engine abstraction
// expect: proved
#include <assert.h>
#define N 100000
int main(void) {
  int a[N], b[N];
  for (int i = 0; i < N; i++) a[i] = 7;
  for (int i = 0; i < N; i++) b[i] = a[i];
  for (int x = 0; x < N; x++) assert(b[x] == 7);
}
