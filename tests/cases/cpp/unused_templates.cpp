// expect: proved
#include <cassert>
#include <iostream>
#include <vector>
using namespace std;
template <typename T, int N = (1 > 2)> struct Box { T items[N]; T get() const { return items[0]; } };
template <class T> T largest(T a, T b) { return a < b ? b : a; }
struct Shape { virtual int area() const = 0; virtual ~Shape() {} };
struct Square final : Shape { int area() const override { return 1; } };
int unused(const vector<vector<int>> &rows, Shape &shape) {
  auto [a, b] = pair<int, int>(1, 2);
  try { cout << [&](int n) { return n; }(largest(1, 2)) << std::endl; } catch (...) { throw; }
  return rows.size() + shape.area();
}
int main() { assert(1 + 1 == 2); }
