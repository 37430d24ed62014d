// expect: error
// mentions: floating point in a specification
//@ ensures \result == x;
double same(double x) { return x; }
