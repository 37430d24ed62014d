// expect: violated pointer

public class CopyOfNullRows {
  public static void main(String[] args) {
    int[][] rows = null;
    java.util.Arrays.copyOf(rows, -1);
  }
}
