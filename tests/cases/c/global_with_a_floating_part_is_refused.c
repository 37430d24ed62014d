// expect: error
// mentions: floating point
union { double d; long bits; } one = { 1.0 };
int main(void) { return 1 / (one.bits != 0); }
