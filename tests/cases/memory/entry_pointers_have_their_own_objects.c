// args: --entry fill --array-size 3
// expect: proved
#include <assert.h>
void fill(int *first, int *second, char **names) {
  first[2] = 1;
  second[2] = 2;
  names[0][2] = 'a';
  names[2][2] = 'b';
  assert(first[2] == 1 && names[0][2] == 'a');
}
