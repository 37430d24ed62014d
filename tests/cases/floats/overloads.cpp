// expect: proved
#include <algorithm>
#include <cassert>
#include <cmath>
#include <iostream>
struct Point {
  double x, y;
  double length() const { return std::sqrt(x * x + y * y); }
};
int kind(float) { return 1; }
int kind(double) { return 2; }
int kind(int) { return 3; }
int main() {
  float two = 2;
  assert(kind(two * 2) == 1 && kind(two + 1.0) == 2 && kind('a') == 3);
  // <cmath> overloads only the names in `std`.
  assert(kind(std::sqrt(two)) == 1 && kind(sqrt(two)) == 2 && kind(std::sqrt(2)) == 2);
  assert((Point{ 3, 4 }.length() == 5) && std::abs(-1.5) == 1.5 && std::max(1.0, 0.5) == 1);
  std::cout << two << std::endl;
}
