// expect: proved
#include <assert.h>
struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int radius; char side; }; };
int table[] = { [2] = 5, 6, [0 ... 1] = 9 }, grid[2][3] = { 1, 2, 3, { 4 } };
struct shape flat = { "ab", 1, 2, 3, 4, 7 };
int *second = &table[1], later, *to_later = &later;
const char *words[] = { "one", "two" };
int tentative[];
int tentative[3];
int main(void) {
  struct point p = { .y = 2 };
  struct shape s = { .corners[1] = p, .corners[0].y = 8, .side = 'x' };
  char exact[2] = "hi", joined[] = "a" "\x41\n";
  assert(sizeof table == 4 * sizeof(int) && table[0] == 9 && table[3] == 6 && *second == 9);
  assert(grid[0][2] == 3 && grid[1][0] == 4 && grid[1][1] == 0 && *to_later == 0);
  assert(flat.name[1] == 'b' && flat.name[3] == 0 && flat.corners[1].x == 3 && flat.radius == 7);
  assert(s.corners[1].y == 2 && s.corners[0].y == 8 && s.corners[0].x == 0 && s.side == 'x');
  assert(exact[1] == 'i' && sizeof joined == 4 && joined[1] == 'A' && words[1][1] == 'w');
  assert(((struct point){ 3, 4 }).y == 4 && ((int[]){ 1, 2 })[1] == 2 && sizeof tentative == 12);
  return 0;
}
