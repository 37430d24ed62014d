#pragma once
#ifndef __cplusplus
#include <__math.h>
#else
#include <cmath>
__MATH_USING(std)
using std::fpclassify, std::isfinite, std::isinf, std::isnan, std::isnormal, std::signbit;
#endif
