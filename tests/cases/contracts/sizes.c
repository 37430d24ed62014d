// expect: proved
#include <stdint.h>
#include <stddef.h>
struct pair { int a; char b; };
int table[5];
/*@ requires n <= SIZE_MAX / sizeof(struct pair);
    ensures \result == n * sizeof(struct pair) && sizeof(table) / sizeof table[0] == 5;
    ensures sizeof(size_t) == sizeof(n) && (size_t)-1 == SIZE_MAX; */
size_t bytes(size_t n) { return n * sizeof(struct pair); }
