// expect: proved
// args: --array-size 3
struct point { int x, y; };
/*@ requires 0 <= n && \valid(p + (0 .. n - 1));
    assigns p[0 .. n - 1].x; */
void flatten(struct point *p, int n) { for (int i = 0; i < n; i++) p[i].x = 0; }
/*@ requires \valid(a + (0 .. 3));
    assigns { a[2 * k] | integer k; 0 <= k < 2 }; */
void even(int *a) { a[0] = a[2] = 0; }
/*@ requires \valid(\union(a, b)); assigns a[0 ..], *b; */
void both(int *a, int *b) { *a = *b = 0; }
