// expect: proved
struct row { int n; const char *text; int cells[2]; };
const int zero;
const struct row first = { 1, "x", { 2, 3 } }, *const start = &first;
int add(const struct row row, const int k) { const int *at = &k; return *at + (&row)->n; }
int main(void) {
  for (int i = 0; i < 2; i++) {
    const int pair[2] = { i, 2 }, copy = i, *at = &copy;
    const struct row own = { i }, twin = own;
    static const int kept[2] = { 1, 2 };
    assert(add(twin, *at) == 2 * i && pair[1] == kept[1] && *&zero == 0 && start->cells[1] == 3);
  }
}
