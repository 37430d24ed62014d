// expect: violated pointer
// mentions: the stream is closed
#include <stdio.h>
int main(void) {
  FILE *one = fopen("one", "r"), *other = fopen("other", "w");
  if (!one || !other) return 1;
  fclose(one);
  fclose(other);
  fprintf(other, "late");
}
