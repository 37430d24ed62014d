#pragma once
#include <__glibc.h>
#define M_E 2.7182818284590452354
#define M_PI 3.14159265358979323846
#define HUGE_VAL __builtin_huge_val()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
double acos(double), asin(double), atan(double), atan2(double, double), cos(double), sin(double);
double tan(double), cosh(double), sinh(double), tanh(double), exp(double), exp2(double);
double log(double), log2(double), log10(double), pow(double, double), sqrt(double), cbrt(double);
double ceil(double), floor(double), round(double), trunc(double), fabs(double);
double fmod(double, double), fmin(double, double), fmax(double, double), hypot(double, double);
double frexp(double, int *), ldexp(double, int), modf(double, double *);
float cosf(float), sinf(float), expf(float), logf(float), powf(float, float), sqrtf(float);
float ceilf(float), floorf(float), roundf(float), fabsf(float), fmodf(float, float);
int isnan(double), isinf(double), isfinite(double), signbit(double);
long lround(double);
