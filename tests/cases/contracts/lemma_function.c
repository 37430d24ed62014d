// expect: proved
// mentions: simple-inputs
// args: --array-size 3
/*@ ghost
  /@ requires \forall integer i; 0 <= i < n - 1 ==> a[i] <= a[i + 1];
     requires n > 0;
     ensures a[0] <= a[n - 1]; @/
  void ends_are_ordered(int *a, int n) {}
*/
