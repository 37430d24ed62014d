#pragma once
#include <__glibc.h>
#define M_E 2.7182818284590452354
#define M_PI 3.14159265358979323846
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

#define __MATH_OF(T, s)                                                                               \
  T sqrt##s(T), ceil##s(T), floor##s(T), round##s(T), trunc##s(T), rint##s(T), nearbyint##s(T);       \
  T fabs##s(T), fmod##s(T, T), fmin##s(T, T), fmax##s(T, T), fdim##s(T, T), copysign##s(T, T);        \
  T fma##s(T, T, T), frexp##s(T, int *), ldexp##s(T, int), scalbn##s(T, int), modf##s(T, T *);        \
  T remainder##s(T, T), nextafter##s(T, T), logb##s(T), atan2##s(T, T), hypot##s(T, T);               \
  T acos##s(T), asin##s(T), atan##s(T), cos##s(T), sin##s(T), tan##s(T), cbrt##s(T), pow##s(T, T);    \
  T cosh##s(T), sinh##s(T), tanh##s(T), exp##s(T), exp2##s(T), expm1##s(T);                           \
  T log##s(T), log2##s(T), log10##s(T), log1p##s(T);                                                  \
  int ilogb##s(T);                                                                                    \
  T nan##s(const char *);                                                                             \
  long lround##s(T), lrint##s(T);                                                                     \
  long long llround##s(T), llrint##s(T);
__MATH_OF(double, )
__MATH_OF(float, f)
__MATH_OF(long double, l)

#ifndef __cplusplus
#define fpclassify(x) __builtin_fpclassify(x)
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)
#endif
