// expect: proved
//@ terminates x > 0;
void wait(int x) { while (x <= 0) {} }
