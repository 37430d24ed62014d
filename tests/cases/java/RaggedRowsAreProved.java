// args: --array-size 3
// expect: proved

public class RaggedRowsAreProved {
  //@ requires 0 <= i && i < g.length && g[i].length > 0;
  //@ ensures g[i][0] == 1;
  static void f(int[][] g, int i) { g[i][0] = 1; }
}
