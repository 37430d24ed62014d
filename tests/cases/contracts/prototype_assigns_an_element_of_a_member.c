// expect: violated assert
struct { int count, cells[4]; } stack;
//@ assigns stack.cells[0];
void put(void);
int main(void) {
  put();
  //@ assert stack.cells[0] == 0;
}
