// expect: violated
// mentions: "line": 6
#include <string.h>
int main(void) {
  char text[3];
  strcpy(text, "abc");
}
