// expect: proved

public class LibraryCallsOverrides {
  static int log;
  static int note(int digit) { return log = 10 * log + digit; }
  static void expect(int digits) { assert log == digits; log = 0; }

  static class Hashed { public int hashCode() { return note(1); } }
  static class Told extends RuntimeException {
    public String getMessage() { note(2); return null; }
    public int hashCode() { return note(9); }
  }
  static class Local extends Told { public String getLocalizedMessage() { note(3); return ""; } }
  static class Light extends RuntimeException {
    Light(Throwable cause) { super(cause); }
    Light(boolean hasTrace) { super("", null, true, hasTrace); }
    public Throwable fillInStackTrace() { note(4); return super.fillInStackTrace(); }
  }
  static class Failed extends AssertionError {
    Failed(Object detail) { super(detail); }
    public Throwable fillInStackTrace() { note(5); return this; }
  }

  public static void main(String[] args) {
    Object hashed = new Hashed(), plain = new Object();
    System.out.println(plain + " " + hashed + new Told() + new Local());
    expect(123);
    new Light(new Told());
    expect(42);
    new Light(false);
    expect(0);
    new Light(true);
    expect(4);
    new Failed(hashed);
    expect(15);
    System.out.printf("%2$s %1$h %1$b %<s%n", new Told(), hashed);
    expect(192);
  }
}
