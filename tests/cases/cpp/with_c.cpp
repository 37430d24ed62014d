// args: ../c/linked_part.c
// expect: proved
#include <cassert>
extern "C" {
#include "../c/linked_shared.h"
}
int main() {
  list only{ 4, nullptr };
  assert(sum_of(&only) == 4 && shared == 5);
}
