// expect: proved
#include <cassert>
#include <cstdlib>
#include <cstdint>
enum Colour { red, green };
enum class Size : unsigned char { small, large = 200 };
int pick(long) { return 1; }
int before() { return pick(0); }
int pick(int) { return 2; }
int pick(bool) { return 3; }
int pick(const char *) { return 4; }
int pick(Size) { return 5; }
int bind(int &) { return 1; }
int bind(const int &) { return 2; }
int bind(int &&) { return 3; }
namespace geometry {
struct Point {
  int x, y;
  Point operator+(const Point &other) const { return { x + other.x, y + other.y }; }
  int &operator[](int i) { return i ? y : x; }
};
bool operator==(Point a, Point b) { return a.x == b.x and not (a.y != b.y); }
int norm(Point p, int scale = 2) { return scale * (p.x + p.y); }
}
int main() {
  int n = 0;
  const int fixed = 0;
  geometry::Point p{ 1, 2 };
  p[1] = 3;
  assert(before() == 1 && pick('a') == 2 && pick(n < 1) == 3 && pick("") == 4 && pick(green) == 2);
  assert(pick(Size::large) == 5 && static_cast<int>(Size::large) == 200 && pick(nullptr) == 4);
  assert(bind(n) == 1 && bind(fixed) == 2 && bind(n + 1) == 3 && sizeof 'a' == 1);
  assert((p + p == geometry::Point{ 2, 6 }) && norm(p) == 8 && std::abs(-5000000000L) > 1L << 32);
  assert(std::uint8_t(257) == 1);
}
