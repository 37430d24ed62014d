// expect: proved
#include <stdio.h>
int main(void) {
  FILE *one = fopen("one", "r"), *other = fopen("other", "w");
  if (!one || !other) return 1;
  fclose(one);
  fclose(stdin);
  fprintf(other, "still open");
  puts("and so is this");
  fclose(other);
}
