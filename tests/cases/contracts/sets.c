// expect: proved
/*@ logic set<integer> small = {1, 2};
    logic set<integer> upto(integer n) = (0 .. n); */
/*@ requires x \in \union(small, (5 .. 7)) && !(x \in {6});
    ensures \result \in { 2 * k | integer k; 1 <= k <= 7 };
    ensures \result \in upto(14) && \subset({x, \result}, (1 .. 14));
    ensures \forall integer k; k \in {0, 12} ==> \result != k;
    ensures \inter((0 .. 3), (3 .. 9)) == {3}; */
int twice(int x) { return 2 * x; }
