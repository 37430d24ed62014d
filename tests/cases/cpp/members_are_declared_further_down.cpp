// expect: proved
#include <iostream>
struct Size { int n; };
class Tower {
public:
  int height() { Floor *top = &roof; stack[0] = Count(2); return top->n + stack[0] + Size(1); }
  int Size(int n) { return n; }
private:
  struct Floor { int n; };
  using Count = int;
  Floor roof{ 1 };
  int stack[2];
};
int main() { assert(Tower().height() == 4); }
