// expect: proved
struct link { struct link *next; };
struct item { int *value; struct link link; };
long offset;
int main(void) {
  int seven = 7;
  struct item item = {&seven, {0}};
  offset = (char *)&item.link - (char *)&item;
  assert(*((struct item *)((char *)&item.link - offset))->value == 7);
}
