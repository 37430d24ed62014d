// expect: proved
#include <assert.h>
#include <string.h>
struct entry { char key; int *value; };
void swap(void *one, void *other, size_t size) {
  unsigned char spare[32];
  memcpy(spare, one, size);
  memcpy(one, other, size);
  memcpy(other, spare, size);
}
int main(void) {
  int x = 1, y = 2;
  struct entry a = { 1, &x }, b = { 2, &y };
  swap(&a, &b, sizeof a);
  assert(*a.value == 2 && a.key == 2 && *b.value == 1 && b.key == 1);
}
