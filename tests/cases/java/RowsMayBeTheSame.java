// expect: violated assert

public class RowsMayBeTheSame {
  //@ requires g.length == 3 && g[1].length == 1 && g[2].length == 1;
  static void f(int[][] g) { g[1][0] = 1; g[2][0] = 2; assert g[1][0] == 1; }
}
