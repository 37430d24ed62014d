// expect: proved
#include <cassert>
constexpr int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
constexpr int triangle(int n) { int all = 0; for (int i = 1; i <= n; ++i) all += i; return all; }
static_assert(factorial(4) == 24, "");
int table[triangle(3)];
int &larger(int &a, int &b) { return a > b ? a : b; }
auto half(long n) { return n / 2; }
int first_call(int n) { static int kept = n; return kept; }
namespace outer { int x = 1; namespace inner { int x = 2; int both() { return x + outer::x; } } }
using number = unsigned;
int main() {
  using namespace outer::inner;
  int a = 1, b = 2, sum = 0;
  larger(a, b) = 5;
  ++++a;
  const int &temporary = a + 1;
  auto &alias = a;
  auto copy = alias;
  alias++;
  for (auto &entry : table) entry = 2;
  for (int entry : table) sum += entry;
  if (int twice = 2 * b) sum += twice;
  decltype(copy) same = number(1);
  assert(b == 5 && a == 4 && copy == 3 && temporary == 4 && sum == 22 && same == 1);
  assert(sizeof half(4) == sizeof(long) && first_call(3) == 3 && first_call(4) == 3 && both() == 3);
}
