// expect: proved
#include <assert.h>
struct row { short count; int cells[]; };
struct note { int length; char text[]; };
extern const struct row row;
const int *const second = &row.cells[1];
const struct row row = {3, {4, 5, 6}};
static struct row sparse = {.cells[2] = 7};
int main(void) {
  static struct note note = {2, "ab"};
  assert(sizeof row == 4 && row.cells[2] == 6 && *second == 5);
  assert(sparse.cells[1] + sparse.cells[2] == 7 && note.text[1] == 'b' && !note.text[2]);
}
