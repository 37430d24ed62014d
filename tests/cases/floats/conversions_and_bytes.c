// expect: proved
#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
struct sample { char tag; double weight; long double exact; float pair[2]; } sample = { 1, 2.5, 3, { 4 } };
static double edges[] = { -0.0, DBL_MAX * 2 };
union { double number; long bits; } one = { 1.0 };

static double sum(int count, ...) {
  va_list all;
  va_start(all, count);
  double total = 0;
  while (count--) total += va_arg(all, double);
  va_end(all);
  return total;
}

int main(void) {
  assert(sum(2, 1.5f, 2.0) == 3.5 && one.bits == 0x3ff0000000000000);
  assert(sizeof sample == 48 && sample.pair[1] == 0 && sample.exact == 3);
  printf("%f %Lg\n", sample.weight, sample.exact);
  assert(!edges[0] && signbit(edges[0]) && isinf(edges[1]));
  float two;
  memcpy(&two, &(unsigned){ 0x40000000 }, sizeof two);
  assert(++two == 3 && _Generic(two * 1, float: 1, default: 0));
  int whole = 3, row[(int)2.5];
  whole *= 1.5;
  assert(whole == 4 && (_Bool)0.1 && sizeof row == 8);
  assert((double)(unsigned __int128)-whole == 0x1p128);
}
