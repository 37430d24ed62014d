// expect: proved
// args: --entry main
//@ ensures \result == 1;
int one(void) { return 0; }
int main(void) { return 0; }
