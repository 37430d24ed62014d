// expect: proved
#include <cassert>
class Counter {
  int count = 0, step;
  static int made;
public:
  static const int limit = 3;
  explicit Counter(int step = 1) : step(step) { ++made; }
  Counter(int start, int step) : Counter(step) { count = start; }
  Counter &tick() { count += step; return *this; }
  int value() const;
  static int total() { return made; }
};
int Counter::made;
int Counter::value() const { return count; }
struct Named : Counter {
  char name[Counter::limit] = "ab";
  Named() : Counter(5) {}
  int twice() const { return 2 * value(); }
};
struct Pair { int left = 4, right = left + 1; };
Counter global(7, 2);
int main() {
  Counter a, b(10), several[2];
  Named n;
  Counter *base = &n, copy = b;
  Pair p{ 1 }, q;
  base->tick();
  assert(a.tick().tick().value() == 2 && b.tick().value() == 10 && copy.value() == 0);
  assert(n.twice() == 10 && n.name[1] == 'b' && global.tick().value() == 9);
  assert(Counter::total() == 6 && p.right == 2 && q.right == 5 && Pair().left == 4);
  assert(Counter(3, 1).value() == 3 && several[1].value() == 0);
}
