// expect: error
// mentions: sscanf
int main(void) { int n = 0; sscanf("1", "%d", &n); return 1 / n; }
