// expect: proved
#include <algorithm>
#include <cassert>
#include <iostream>
using namespace std;
int min(int a, int b) { return -1; }
int main() {
  int a = 1, b = 2;
  swap(a, b);
  cout << "a is " << a++ << ' ' << endl;
  assert(std::max(a, b) == 3 && std::min(a, b) == 1 && min(a, b) == -1);
}
