// expect: proved
const int first[] = {1, 2};
//@ requires 0 <= i < 2; ensures \result == 3;
int sum(int i) { static const int second[] = {2, 1}; return first[i] + second[i]; }
