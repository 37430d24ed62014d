// expect: violated post
/*@ requires 0 <= a <= 1 && 0 <= b <= 1;
    ensures \result == a + b; */
float add(float a, float b) { return a + b; }
