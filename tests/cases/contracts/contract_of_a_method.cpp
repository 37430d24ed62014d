// expect: proved
struct Cell {
  int value;
  //@ requires v > 0; ensures \result > 0;
  int put(int v) { return value = v; }
};
int main() { Cell cell; return cell.put(1); }
