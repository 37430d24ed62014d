// expect: violated div-zero
static int rest(int a, int b) { return a % b; }
int digit(int a) { return rest(a, 10); }
int wrap(int a, int size) { return rest(a & 255, size); }
