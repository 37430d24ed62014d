// expect: proved
struct Late { int n = 4; Late(); };
Late::Late() = default;
struct Plain { Plain() = default; int a, b; };
struct Pair { int first, second; };
constexpr Pair pair{ 1, 2 };
constexpr int square(int n) { return n * n; }
static_assert(pair.second == 2);
int cells[square(2) << square(1)];
int main() {
  int a = 0, b = 0;
  false ? a : b = 3;
  decltype(pair.first) copy = decltype(a)(1);
  copy++;
  int *cell = ::new int(copy);
  ::delete cell;
  assert((Late().n + Plain{ 1, 2 }.b + b == 9) && sizeof(Pair::first) == 4 && sizeof cells == 32);
}
