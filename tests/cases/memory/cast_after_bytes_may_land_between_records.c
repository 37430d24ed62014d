// expect: violated assert
struct pair { int first, second; };
long offset = 4;
int main(void) {
  struct pair pairs[2] = {{1, 2}, {3, 4}};
  assert(((struct pair *)((char *)pairs + offset))->second != 3);
}
