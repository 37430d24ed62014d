// expect: proved
#include <assert.h>
struct box { int size; int cells[20]; int *owner; };
static struct box grown(struct box box) { box.cells[box.size++] = 7; return box; }
static int sizes(struct box a, struct box b) { return 10 * a.size + b.size; }
int main(void) {
  int owner = 5;
  struct box empty = { .owner = &owner }, boxes[2];
  boxes[1] = boxes[0] = grown(grown(empty));
  boxes[0].cells[1] = 9;
  assert(empty.size == 0 && boxes[1].cells[1] == 7 && *boxes[1].owner == 5);
  assert(sizes(grown(empty), grown(boxes[0])) == 13 && (owner ? empty : boxes[0]).size == 0);
  return 0;
}
