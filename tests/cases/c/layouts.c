// expect: proved
#include <stddef.h>
struct mixed { char c; long long wide; short s; };
struct bits { char c; int a : 3; int : 0; unsigned b : 30, d : 4; };
struct __attribute__((packed)) tight { char c; int i; };
#pragma pack(push, 2)
struct two { char c; int i; };
#pragma pack(pop)
struct spaced { char c; int i __attribute__((aligned(16))); };
struct open { int length; short data[]; };
typedef int small __attribute__((__mode__(__QI__)));
enum wide { big = 1LL << 40 };
enum __attribute__((packed)) narrow { tiny = 200 };
_Static_assert(sizeof(struct mixed) == 24 && offsetof(struct mixed, s) == 16, "");
_Static_assert(sizeof(struct bits) == 12 && sizeof(struct tight) == 5, "");
_Static_assert(sizeof(struct two) == 6 && sizeof(struct spaced) == 32, "");
_Static_assert(sizeof(struct open) == 4 && sizeof(small) == 1, "");
_Static_assert(sizeof(enum wide) == 8 && sizeof(enum narrow) == 1 && sizeof(1 < 2) == 4, "");
_Static_assert((size_t)&((struct mixed *)0)->wide == 8 && _Alignof(struct two) == 2, "");
int main(void) {
  struct tight t = { 1, 0x01020304 };
  assert(((unsigned char *)&t)[1] == 4);
}
