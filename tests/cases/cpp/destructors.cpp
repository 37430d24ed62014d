// args: --check leak
// expect: proved
#include <cassert>
int trail;
struct Mark {
  int digit;
  Mark(int digit) : digit(digit) {}
  ~Mark() { trail = trail * 10 + digit; }
};
struct Owner {
  Mark mark{ 7 };
  int *cells;
  Owner() : cells(new int[2]()) {}
  ~Owner() { delete[] cells; }
};
int leave() {
  Mark one(1);
  for (int i = 0; i < 2; i++) {
    Mark two(2);
    if (i == 0) continue;
    Mark three(3);
    break;
  }
  return trail;
}
int main() {
  assert(leave() == 232 && trail == 2321);
  Owner *owner = new Owner;
  assert(owner->cells[1] == 0);
  delete owner;
  assert(trail == 23217);
}
