// expect: proved
/*@ requires \valid_read(s + (0 .. n)) && s[n] == '\0';
    requires n >= 0;
    ensures 0 <= \result <= n && s[\result] == 0; */
int length(const char *s, int n) { int i = 0; while (s[i]) i++; return i; }
