// expect: violated pointer
#include <string.h>
int main(void) {
  strtok("a b", " ");
}
