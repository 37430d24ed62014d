// expect: proved
#include <cassert>
#include <cstddef>
#include <climits>
class Stack {
public:
  Stack() : n(0), data{} {}
  bool empty() const { return size() == 0; }
  void push(int x) { assert(n < N); data[n++] = x; }
  int pop() { return this->data[--n]; }
  std::size_t size() const noexcept { return n; }
  friend bool operator<(const Stack &a, const Stack &b) { return a.n < b.n; }
  enum Kind { A, B };
  struct Inner { int q; };
  typedef int value;
  static constexpr int N = 4;
  Kind kind() const; value top();
  Stack(const Stack &) = default;
private:
  unsigned n;
  int data[N];
};
Stack::Kind Stack::kind() const { return B; }
Stack::value Stack::top() { Inner i = {1}; return data[n - i.q]; }
namespace { int hidden = 2; }
struct R { int &r; const int c; R(int &x) : r(x), c(3) {} };
union U { int i; char c; };
void fill(int (&a)[3]) { a[2] = 1; }
int f(int (*g)(int)) { return g(1); }
int inc(int x) { return x + 1; }
auto tr(int x) -> long { return x; }
[[nodiscard]] inline int attr() { return 1; }
int main() {
  Stack s, t; s.push(1); s.push(5);
  Stack::Inner i{2}; Stack::Kind k = s.kind();
  assert(t < s && s.top() == 5 && s.pop() == 5 && !s.empty() && k == Stack::B && i.q == ::hidden);
  int x(1), y{2}, z = {3}, a[3]{}; R r(x); r.r = 9; fill(a);
  assert(x == 9 && r.c == 3 && a[2] == 1 && f(inc) == 2 && tr(1) == 1 && attr());
  (x < y ? x : y) = 7; assert(y == 7);
  U u; u.i = 1; assert(u.c == 1 && s.N == 4);
  int *p = new int(4), *q = new int[z]; q[2] = *p; delete p; delete[] q;
  const int *cp = &x; *const_cast<int *>(cp) = 1; assert(*reinterpret_cast<const char *>(cp) == 1);
  unsigned w = unsigned(-1); assert(w == UINT_MAX && (long)(w) > 0 && (int(3)) == 3);
  switch (k) { case Stack::A: assert(false); case Stack::B: break; }
  Stack *h = new Stack(); h->push(1); t = *h; delete h; assert(t.size() == 1u);
  auto *pp = &x; const auto &cr = x; bool ok = pp; assert(ok && cr == 1 && pp != NULL && pp != 0);
  for (int j = 0, m = 2; j < m; ++j) x += j;
  while (true) break;
  return 0;
}
