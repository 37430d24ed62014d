// expect: proved
// mentions: free-aliasing
void set(int *restrict a, int *restrict b) { *a = 1; *b = 2; assert(*a == 2); }
int main(void) { int n; set(&n, &n); }
