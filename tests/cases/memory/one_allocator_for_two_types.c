// expect: proved
#include <assert.h>
#include <stdlib.h>
struct small { char tag; int number; };
struct large { struct small *part; long numbers[2]; };
static void *allocate(size_t bytes) { return malloc(bytes); }
int main(void) {
  struct large *large = allocate(sizeof *large);
  large->part = allocate(sizeof *large->part);
  large->numbers[1] = -1;
  *large->part = (struct small){ 'a', 7 };
  struct large **table = allocate(3 * sizeof *table);
  for (int i = 0; i < 3; i++) table[i] = large;
  assert(table[1] == large);
  assert(large->part->tag == 'a' && large->part->number == 7 && large->numbers[1] == -1);
  return 0;
}
