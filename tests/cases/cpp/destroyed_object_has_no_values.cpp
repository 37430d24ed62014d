// expect: violated assert
struct Cell { int n = 1; ~Cell() {} };
int main() { Cell *cell = new Cell; cell->~Cell(); assert(cell->n == 1); }
