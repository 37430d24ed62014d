// args: --no-assume plain-volatile
// expect: proved
struct port { volatile unsigned mode : 3; int id; volatile signed level : 2; } port;
int main(void) {
  volatile int n;
  struct port seen = port;
  assert((n = 1) == 1 && port.mode < 8 && port.level >= -2 && port.level < 2 && seen.id == 0);
}
