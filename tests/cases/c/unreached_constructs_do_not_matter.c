// expect: proved
#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <stdarg.h>
double pi = 3.14, *to_pi = &pi;
struct sample { double weight; int count; } unit = { 1.0, 1 };
int total(int n, ...) { va_list all; va_start(all, n); return va_arg(all, int); }
int broken(void) { return undeclared; }
int main(void) {
  double unused;
  struct sample s;
  s.count = 2;
  if (s.count == 3) { asm volatile("nop"); return sin(pi) + total(1, 2); }
  assert(s.count == 2);
}
