// expect: proved
struct Cache { mutable int hits; int size; };
struct Preset { int n = 1; };
const int &same(const int &n) { return n; }
const Cache cache{ 0, 2 };
const Preset preset;
const int copied = same(3);
int kept(int n) { static const int first = n; static const int &next = n + 1; return *&first + next; }
int main() {
  cache.hits++;
  assert(kept(1) == 3 && kept(5) == 3 && preset.n + *&copied == 4);
}
