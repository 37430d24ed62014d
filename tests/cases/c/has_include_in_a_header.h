#if __has_include(<sys/stat.h>) && !__has_include(<no/such/header.h>)
#define DIVISOR 0
#else
#define DIVISOR 1
#endif
