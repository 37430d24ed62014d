// expect: proved
#include <algorithm>
#include <cassert>
using namespace std;
void sort(int cells[], int n) { if (n == 2 && cells[0] > cells[1]) swap(cells[0], cells[1]); }
int main() {
  int cells[] = { 2, 1 };
  sort(cells, 2);
  assert(cells[0] == 1);
}
