package java.lang;

public final class Character implements Comparable<Character> {
  public static final char MIN_VALUE = 0, MAX_VALUE = (char) -1;
  public static final int SIZE = 16, BYTES = 2, MIN_RADIX = 2, MAX_RADIX = 36, MAX_CODE_POINT = 0x10ffff;
  final char value;
  private boolean isShared;
  public Character(char value) { this.value = value; }
  public static Character valueOf(char value) {
    Character box = new Character(value);
    box.isShared = true;
    return box;
  }
  public char charValue() { return value; }
  public static int compare(char x, char y) { return x - y; }
  public int compareTo(Character other) { return value - other.value; }
  public boolean equals(Object other) { return other instanceof Character that && value == that.value; }
  public static int hashCode(char value) { return value; }
  public int hashCode() { return value; }
  public String toString() { return String.composed(text -> text.append(value)); }
  public static String toString(char c) { return String.valueOf(c); }
  public static String toString(int point) { return new StringBuilder().appendCodePoint(point).toString(); }
  boolean isCached() { return isShared && value <= 127; }
  void noteOrder() {}

  public static boolean isValidCodePoint(int point) { return 0 <= point && point <= MAX_CODE_POINT; }
  public static boolean isBmpCodePoint(int point) { return point >>> 16 == 0; }
  public static boolean isSupplementaryCodePoint(int point) { return 0x10000 <= point && point <= MAX_CODE_POINT; }
  public static boolean isHighSurrogate(char c) { return c >> 10 == 0x36; }
  public static boolean isLowSurrogate(char c) { return c >> 10 == 0x37; }
  public static boolean isSurrogate(char c) { return c >> 11 == 0x1b; }
  public static boolean isSurrogatePair(char high, char low) { return isHighSurrogate(high) && isLowSurrogate(low); }
  public static char highSurrogate(int point) { return (char) (0xd7c0 + (point >>> 10)); }
  public static char lowSurrogate(int point) { return (char) (0xdc00 + (point & 0x3ff)); }
  public static int toCodePoint(char high, char low) { return (high - 0xd7c0 << 10) + (low - 0xdc00); }
  public static int charCount(int point) { return point >= 0x10000 ? 2 : 1; }
  public static char reverseBytes(char c) { return (char) (c << 8 | c >> 8); }
  public static char forDigit(int digit, int radix) {
    return digit < 0 || digit >= radix || radix < 2 || radix > 36 ? 0 : (char) (digit < 10 ? '0' + digit : 'a' + digit - 10);
  }

  public static int getType(int point) { return Native.unicode("type", point); }
  public static int getNumericValue(int point) { return isAscii(point) ? digit(point, 36) : Native.unicode("numeric", point); }
  public static int digit(int point, int radix) {
    int digit = '0' <= point && point <= '9' ? point - '0' : !isAscii(point) ? Native.unicode("digit", point) : isAsciiLetter(point) ? (point | 32) - 'a' + 10 : -1;
    return 2 <= radix && radix <= 36 && digit < radix ? digit : -1;
  }
  public static boolean isDigit(int point) { return digit(point, 10) >= 0; }
  public static boolean isLetter(int point) { return isAscii(point) ? isAsciiLetter(point) : Native.unicode("letter", point) != 0; }
  public static boolean isAlphabetic(int point) { return isAscii(point) ? isAsciiLetter(point) : Native.unicode("alphabetic", point) != 0; }
  public static boolean isIdeographic(int point) { return Native.unicode("ideographic", point) != 0; }
  public static boolean isMirrored(int point) { return Native.unicode("mirrored", point) != 0; }
  public static boolean isUpperCase(int point) { return isAscii(point) ? 'A' <= point && point <= 'Z' : Native.unicode("upper", point) != 0; }
  public static boolean isLowerCase(int point) { return isAscii(point) ? 'a' <= point && point <= 'z' : Native.unicode("lower", point) != 0; }
  public static int toUpperCase(int point) { return !isAscii(point) ? Native.unicode("toUpper", point) : 'a' <= point && point <= 'z' ? point - 32 : point; }
  public static int toLowerCase(int point) { return !isAscii(point) ? Native.unicode("toLower", point) : 'A' <= point && point <= 'Z' ? point + 32 : point; }
  public static boolean isLetterOrDigit(int point) { return isLetter(point) || isDigit(point); }
  public static boolean isDefined(int point) { return getType(point) != 0; }
  public static boolean isTitleCase(int point) { return getType(point) == 3; }
  public static boolean isISOControl(int point) { return 0 <= point && point < 32 || 127 <= point && point < 160; }
  public static boolean isSpaceChar(int point) {
    return point == ' ' || point == 0xa0 || point == 0x1680 || 0x2000 <= point && point <= 0x200a || point == 0x2028 || point == 0x2029
        || point == 0x202f || point == 0x205f || point == 0x3000;
  }
  public static boolean isWhitespace(int point) {
    return isBlankControl(point) || isSpaceChar(point) && point != 0xa0 && point != 0x2007 && point != 0x202f;
  }
  public static boolean isSpace(char c) { return c == ' ' || 9 <= c && c <= 13 && c != 11; }
  public static boolean isIdentifierIgnorable(int point) { return isISOControl(point) ? !isBlankControl(point) : getType(point) == 16; }
  // The categories of letters, letter numbers, connectors and currencies; and then of marks and digits too.
  public static boolean isJavaIdentifierStart(int point) { return (0x480043e >> getType(point) & 1) != 0; }
  public static boolean isJavaIdentifierPart(int point) { return (0x480077e >> getType(point) & 1) != 0 || isIdentifierIgnorable(point); }
  public static boolean isJavaLetter(char c) { return isJavaIdentifierStart(c); }
  public static boolean isJavaLetterOrDigit(char c) { return isJavaIdentifierPart(c); }

  @Each(Digit, Letter, LetterOrDigit, UpperCase, LowerCase, TitleCase, Mirrored, Defined, ISOControl, SpaceChar, Whitespace)
  public static boolean is$each(char c) { return is$each((int) c); }
  @Each(IdentifierIgnorable, JavaIdentifierStart, JavaIdentifierPart)
  public static boolean is$each(char c) { return is$each((int) c); }
  @Each(UpperCase, LowerCase)
  public static char to$each(char c) { return (char) to$each((int) c); }
  @Each(Type, NumericValue)
  public static int get$each(char c) { return get$each((int) c); }
  public static int digit(char c, int radix) { return digit((int) c, radix); }

  static boolean isAscii(int point) { return point >>> 7 == 0; }
  private static boolean isAsciiLetter(int point) { return 'a' <= (point | 32) && (point | 32) <= 'z'; }
  private static boolean isBlankControl(int point) { return 9 <= point && point <= 13 || 28 <= point && point <= 31; }
}
