// expect: violated bounds
#include <wchar.h>
int main(void) {
  wchar_t small[2];
  wmemcpy(small, L"ab", 3);
}
