// What is printed is dropped. `printf` and `format` are built in.
package java.io;

public interface Closeable extends AutoCloseable { void close(); }

public final class PrintStream implements Closeable {
  PrintStream() {}
  @Each(boolean, char, int, long, float, double, String)
  public void print($each value) {}
  public void print(char[] text) { Objects.requireNonNull(text); }
  public void print(Object value) { Objects.requireNonNull(String.valueOf(value)); }
  public void println() {}
  @Each(boolean, char, int, long, float, double, String)
  public void println($each value) {}
  public void println(char[] text) { Objects.requireNonNull(text); }
  public void println(Object value) { String.valueOf(value); }
  public void flush() {}
  public void close() {}
}

public class PrintWriter implements Closeable {
  public PrintWriter(PrintStream out) { Objects.requireNonNull(out); }
  public PrintWriter(PrintStream out, boolean flushes) { this(out); }
  @Each(boolean, char, int, long, float, double, String)
  public void print($each value) {}
  public void print(char[] text) { Objects.requireNonNull(text); }
  public void print(Object value) { Objects.requireNonNull(String.valueOf(value)); }
  public void println() {}
  @Each(boolean, char, int, long, float, double, String)
  @Overridable public void println($each value) {}
  @Overridable public void println(char[] text) { Objects.requireNonNull(text); }
  @Overridable public void println(Object value) { String.valueOf(value); }
  public void flush() {}
  public void close() {}
}
