// expect: violated post
struct point { int x, y; };
/*@ requires 0 <= n && \valid(p + (0 .. n - 1));
    assigns p[0 .. n - 1].x; */
void flatten(struct point *p, int n) { for (int i = 0; i < n; i++) p[i].y = 0; }
