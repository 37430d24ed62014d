package java.lang;

// The specifiers of a format, which psqc has parsed. A width or a precision that is not given is -1.
final class Conversion {
  private static final int LEFT = 1, ALTERNATE = 2, PLUS = 4, SPACE = 8, ZERO = 16, COMMAS = 32, PARENTHESES = 64, UPPER = 128;
  static String illegal() { throw new IllegalFormatException(String.ofException()); }
  static String truth(char conversion, int flags, int width, int precision, Object value) {
    return String.composed(text -> pad(text, Boolean.toString(value instanceof Boolean truth ? truth.value : value != null), flags, width, precision));
  }
  static String hash(char conversion, int flags, int width, int precision, Object value) {
    return padded(value == null ? "null" : Integer.toHexString(value.hashCode()), flags, width, precision);
  }
  static String text(char conversion, int flags, int width, int precision, Object value) {
    if ((flags & ALTERNATE) != 0) illegal();
    String own = String.valueOf(value);
    if ((flags & UPPER) == 0 && width < 0 && precision < 0) return own;
    return padded(Objects.requireNonNull(own), flags, width, precision);
  }
  static String character(char conversion, int flags, int width, int precision, int point) {
    if (!Character.isValidCodePoint(point)) illegal();
    return String.composed(text -> pad(text, Character.toString(point), flags, width, -1));
  }
  static String character(char conversion, int flags, int width, int precision, Object value) {
    if (value instanceof Byte || value instanceof Short || value instanceof Integer) {
      return character(conversion, flags, width, precision, ((Number) value).intValue());
    }
    if (value != null && !(value instanceof Character)) illegal();
    return String.composed(text -> pad(text, value instanceof Character own ? own.toString() : "null", flags, width, -1));
  }
  static String integer(char conversion, int flags, int width, int precision, Object value) {
    int bits = value instanceof Byte ? 8 : value instanceof Short ? 16 : value instanceof Integer ? 32 : value instanceof Long ? 64 : 0;
    if (value != null && (bits == 0 || conversion != 'd' && (flags & (PLUS | SPACE | PARENTHESES)) != 0)) illegal();
    return String.composed(text -> {
      if (!(value instanceof Number number)) {
        pad(text, "null", flags, width, -1);
        return;
      }
      long x = number.longValue();
      boolean isNegative = conversion == 'd' && x < 0;
      String digits = Long.toUnsignedString(conversion == 'd' ? Math.abs(x) : x & -1L >>> 64 - bits, conversion == 'd' ? 10 : conversion == 'o' ? 8 : 16);
      signed(text, isNegative, (flags & ALTERNATE) == 0 ? "" : conversion == 'o' ? "0" : "0x", digits, flags, width);
    });
  }
  static String decimal(char conversion, int flags, int width, int precision, Object value) {
    if (value != null && !(value instanceof Float || value instanceof Double)) illegal();
    return String.composed(text -> {
      if (!(value instanceof Number number)) {
        pad(text, "null", flags, width, precision);
        return;
      }
      double x = number.doubleValue();
      if (conversion != 'f' || (flags & ALTERNATE) != 0) Native.refuse("the text of `%a`, `%e`, `%g` or `%#f`");
      StringBuilder digits = new StringBuilder();
      if (Double.isFinite(x)) Decimal.write(digits, Math.abs(x), precision < 0 ? 6 : precision);
      if (x != x) pad(text, "NaN", flags, width, -1);
      else if (Double.isInfinite(x)) signed(text, x < 0, "", "Infinity", flags & ~(ZERO | COMMAS), width);
      else signed(text, Double.bitsOf(x) < 0, "", digits.toString(), flags, width);
    });
  }
  private static void signed(StringBuilder text, boolean isNegative, String prefix, String digits, int flags, int width) {
    Native.usually("the locale writes numbers as English does");
    boolean isEnclosed = isNegative && (flags & PARENTHESES) != 0;
    StringBuilder own = new StringBuilder(isEnclosed ? "(" : isNegative ? "-" : (flags & PLUS) != 0 ? "+" : (flags & SPACE) != 0 ? " " : "");
    int start = own.append(prefix).length(), point = digits.indexOf('.');
    own.append(digits).append(isEnclosed ? ")" : "");
    if ((flags & COMMAS) != 0) for (int at = (point < 0 ? digits.length() : point) - 3; at > 0; at -= 3) own.insert(start + at, ',');
    if ((flags & ZERO) != 0) while (own.length() < width) own.insert(start, '0');
    pad(text, own.toString(), flags, width, -1);
  }
  private static String padded(String own, int flags, int width, int precision) {
    return String.composed(text -> pad(text, own, flags, width, precision));
  }
  private static void pad(StringBuilder text, String own, int flags, int width, int precision) {
    if (0 <= precision && precision < own.length()) own = own.substring(0, precision);
    if ((flags & UPPER) != 0) own = own.toUpperCase();
    if ((flags & LEFT) != 0) text.append(own);
    for (int i = own.length(); i < width; i++) text.append(' ');
    if ((flags & LEFT) == 0) text.append(own);
  }
}
