// expect: proved
#include <assert.h>
union word { unsigned whole; unsigned short halves[2]; unsigned char bytes[4]; };
struct value { int is_pointer; union { long number; int *pointer; }; };
int main(void) {
  union word w = { 0x11223344 };
  w.bytes[1] = 0xff;
  assert(w.halves[0] == 0xff44 && w.halves[1] == 0x1122 && w.whole == 0x1122ff44);
  int target = 3;
  struct value v = { 1, { .pointer = &target } }, copy = v;
  v.number = 77;
  assert(*copy.pointer == 3 && v.number == 77);
  return 0;
}
