// expect: error
// mentions: does not bound `k`
//@ ensures \exists integer k; k > x;
void f(int x) {}
