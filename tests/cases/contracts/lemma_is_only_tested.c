// expect: proved
// mentions: only tested on the integers
//@ lemma grows: \forall integer n; n < n + 1;
int main(void) { return 0; }
