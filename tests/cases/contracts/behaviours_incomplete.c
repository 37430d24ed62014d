// expect: violated post
// mentions: no behaviour applies
/*@ requires x > -100;
    behavior negative: assumes x < 0; ensures \result == -x;
    behavior positive: assumes x > 0; ensures \result == x;
    complete behaviors;
    disjoint behaviors; */
int magnitude(int x) { return x < 0 ? -x : x; }
