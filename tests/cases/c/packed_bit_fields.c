// expect: proved
#include <assert.h>
struct __attribute__((packed)) header { unsigned char a : 5, b : 5; int c : 12; unsigned d : 26; };
#pragma pack(2)
struct pair { char tag; unsigned wide : 30; };
#pragma pack()
int main(void) {
  union { struct header header; unsigned char bytes[6]; } u = {{1, 31, -2, 1u << 25}};
  assert(sizeof(struct header) == 6 && sizeof(struct pair) == 6 && _Alignof(struct pair) == 2);
  assert(u.bytes[0] == 0xe1 && u.bytes[1] == 0xfb && u.bytes[2] == 0x3f && u.bytes[5] == 0x80);
  u.header.b++;
  assert(u.header.a == 1 && u.header.b == 0 && u.header.c == -2 && u.header.d == 1u << 25);
}
