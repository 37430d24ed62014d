// expect: proved
#define N 1
//@ ensures \result == N;
int one(void) { return N; }
#undef N
#define N 2
#define JOIN(a, ...) a ## __VA_ARGS__
//@ ensures \result == JOIN(N, ) && JOIN(1, 0) == 10;
int two(void) { return N; }
