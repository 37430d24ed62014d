// expect: proved
struct pair { int cells[2], count; };
int rows[2][2], other[2];
//@ predicate apart(int *a, int *b) = a != b;
/*@ requires \valid(p) && \separated(p, &rows);
    ensures kept: *p == \old(*p) && row: rows[1] == \old(rows[1]);
    ensures apart(rows[0], other); */
void put(struct pair *p) { rows[0][0] = 1; }
