// expect: proved
#include <cassert>
int at;
int advance() { return ++at; }
struct Empty { static int one() { return 1; } };
int main() {
  int cells[2] = {};
  Empty several[2];
  cells[at] = advance();
  assert(cells[1] == 1);
  assert(several[at--].one() == 1 && at == 0);
}
