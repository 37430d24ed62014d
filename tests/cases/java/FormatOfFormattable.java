// expect: error
// mentions: `Formattable.formatTo`

import java.util.*;

public class FormatOfFormattable {
  static class Odd implements Formattable {
    public void formatTo(Formatter to, int flags, int width, int precision) { assert false; }
  }

  public static void main(String[] args) {
    Object odd = new Odd();
    System.out.printf("%s", odd);
  }
}
