// expect: proved
int made;
struct Clock { Clock() { made++; } };
struct Timer { Timer(Clock) { made++; } };
int main() {
  Timer function(Clock());
  Clock(*pointer);
  assert(made == 0);
  Timer object((Clock()));
  int(count)(2);
  assert(made == count);
}
