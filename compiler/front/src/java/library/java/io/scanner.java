// Text that is read. Each reader of the standard input gets any string, as it may from a terminal.
package java.io;

public final class InputStream implements Closeable {
  private boolean isClosed;
  InputStream() {}
  String rest() { return isClosed ? "" : Verifier.nondetString(); }
  public void close() { isClosed = true; }
}

package java.util;

public final class Scanner implements Closeable {
  private final String text;
  private InputStream source;
  private int at;
  private boolean isClosed;
  public Scanner(String text) { this.text = Objects.requireNonNull(text); }
  public Scanner(InputStream source) {
    this(source.rest());
    this.source = source;
  }
  public void close() {
    isClosed = true;
    if (source != null) source.close();
  }
  public boolean hasNext() { return start() < text.length(); }
  public String next() {
    String token = peek();
    at = start() + token.length();
    return token;
  }
  @Each(int, long)
  public boolean hasNext$Each() { return hasNext() && peek$Each() != null; }
  @Each(int, long)
  public $each next$Each() {
    $Wrapper value = peek$Each();
    at = start();
    if (value == null) throw new InputMismatchException(String.ofException());
    next();
    return value;
  }
  public boolean hasNextLine() { return position() < text.length(); }
  public String nextLine() {
    if (!hasNextLine()) throw new NoSuchElementException("No line found");
    int first = at;
    while (at < text.length() && !endsLine(text.charAt(at))) at++;
    String line = text.substring(first, at);
    at = Math.min(text.length(), at + (text.startsWith("\r\n", at) ? 2 : 1));
    return line;
  }
  private static boolean endsLine(char c) { return c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029; }
  private int position() {
    if (isClosed) throw new IllegalStateException("Scanner closed");
    return at;
  }
  // Where the next token starts.
  private int start() {
    int start = position();
    while (start < text.length() && Character.isWhitespace(text.charAt(start))) start++;
    return start;
  }
  private String peek() {
    int start = start(), end = start;
    while (end < text.length() && !Character.isWhitespace(text.charAt(end))) end++;
    if (start == end) throw new NoSuchElementException();
    return text.substring(start, end);
  }
  @Each(int, long)
  private $Wrapper peek$Each() {
    try {
      return $Wrapper.valueOf(withoutCommas(peek()));
    } catch (NumberFormatException other) {
      return null;
    }
  }
  // Commas count if they part groups of three digits, and the number starts with no zero.
  private static String withoutCommas(String token) {
    Native.usually("the locale writes numbers as English does");
    int first = token.startsWith("-") || token.startsWith("+") ? 1 : 0;
    if (token.indexOf(',') <= first || token.charAt(first) == '0') return token;
    for (int i = first; i < token.length(); i++) {
      if ((token.charAt(i) == ',') != ((token.length() - i) % 4 == 0)) return token;
    }
    return token.replace(",", "");
  }
}
