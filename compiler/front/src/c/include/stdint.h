#pragma once
typedef signed char int8_t, int_least8_t, int_fast8_t;
typedef unsigned char uint8_t, uint_least8_t, uint_fast8_t;
typedef short int16_t, int_least16_t;
typedef unsigned short uint16_t, uint_least16_t;
typedef int int32_t, int_least32_t;
typedef unsigned uint32_t, uint_least32_t;
typedef __INT64_TYPE__ int64_t, int_least64_t, int_fast64_t, intmax_t;
typedef unsigned __INT64_TYPE__ uint64_t, uint_least64_t, uint_fast64_t, uintmax_t;
typedef __PTRDIFF_TYPE__ intptr_t, int_fast16_t, int_fast32_t;
typedef __SIZE_TYPE__ uintptr_t, uint_fast16_t, uint_fast32_t;
#define INT8_C(n) n
#define UINT8_C(n) n
#define INT16_C(n) n
#define UINT16_C(n) n
#define INT32_C(n) n
#define UINT32_C(n) n##U
#ifdef __LP64__
#define INT64_C(n) n##L
#define UINT64_C(n) n##UL
#else
#define INT64_C(n) n##LL
#define UINT64_C(n) n##ULL
#endif
#define INTMAX_C INT64_C
#define UINTMAX_C UINT64_C
#define INT8_MAX __SCHAR_MAX__
#define INT8_MIN (-INT8_MAX - 1)
#if __SCHAR_MAX__ == __INT_MAX__
#define UINT8_MAX UINT32_MAX
#else
#define UINT8_MAX (INT8_MAX * 2 + 1)
#endif
#define INT16_MAX __SHRT_MAX__
#define INT16_MIN (-INT16_MAX - 1)
#if __SHRT_MAX__ == __INT_MAX__
#define UINT16_MAX UINT32_MAX
#else
#define UINT16_MAX (INT16_MAX * 2 + 1)
#endif
#define INT32_MAX __INT_MAX__
#define INT32_MIN (-INT32_MAX - 1)
#define UINT32_MAX (INT32_MAX * 2U + 1U)
#define INT64_MAX INT64_C(9223372036854775807)
#define INT64_MIN (-INT64_MAX - 1)
#define UINT64_MAX UINT64_C(18446744073709551615)
#define INTMAX_MAX INT64_MAX
#define INTMAX_MIN INT64_MIN
#define UINTMAX_MAX UINT64_MAX
#define PTRDIFF_MAX __PTRDIFF_MAX__
#define PTRDIFF_MIN (-PTRDIFF_MAX - 1)
#ifdef __LP64__
#define SIZE_MAX UINT64_MAX
#else
#define SIZE_MAX UINT32_MAX
#endif
#define INTPTR_MAX PTRDIFF_MAX
#define INTPTR_MIN PTRDIFF_MIN
#define UINTPTR_MAX SIZE_MAX
