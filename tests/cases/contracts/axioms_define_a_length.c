// expect: proved
// args: --array-size 4
/*@ axiomatic Length {
      logic integer length(char *s) reads s[0 ..];
      axiom first_zero: \forall char *s, integer i;
        0 <= i && (\forall integer j; 0 <= j < i ==> s[j] != 0) && s[i] == 0 ==> length(s) == i;
    } */
//@ requires \valid_read(s + (0 .. length(s))); ensures \result == length(s);
int measure(char *s) { int i = 0; while (s[i]) i++; return i; }
