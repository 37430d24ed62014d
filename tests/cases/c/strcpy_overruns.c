// expect: violated bounds
#include <string.h>
int main(void) {
  char text[3];
  strcpy(text, "abc");
}
