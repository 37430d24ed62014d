// expect: proved
#include <algorithm>
int hidden(...) { return 1; }
struct Meters { Meters(int) {} friend int hidden(Meters) { return 2; } };
namespace far { struct Key { int n; }; int find(Key) { return 1; } void swap(Key &a, Key &) { a.n = 7; } }
int find(...) { return 2; }
namespace api { int version(long) { return 1; } inline namespace next { int version(int) { return 2; } } }
typedef enum { left } Side;
typedef enum { up } Way;
inline int kind(Side) { return 1; }
inline int kind(Way) { return 2; }
const int size = 2;
int main() {
  using std::swap;
  struct Local { enum { size = 1 }; };
  far::Key a{ 1 }, b{ 2 };
  swap(a, b);
  assert(hidden(1) == 1 && hidden(Meters(1)) == 2 && find(a) == 1 && (find)(a) == 2 && a.n == 7);
  assert(api::version(1) == 2 && kind(up) == 2 && size == 2 && Local::size == 1);
}
