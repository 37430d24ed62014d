package java.lang;

public interface CharSequence {
  int length();
  char charAt(int index);
  CharSequence subSequence(int start, int end);
  default boolean isEmpty() { return length() == 0; }
  default IntStream chars() { return IntStream.range(0, length()).map(index -> charAt(index)); }
}

interface Composer { void write(StringBuilder text); }

// A string gets its characters from a lazy method, so that a program which only prints it pays nothing.
// `format` and `formatted` are built in.
public final class String implements CharSequence, Comparable<String> {
  final char[] value;
  public String() { share(""); }
  public String(String other) { share(Objects.requireNonNull(other)); }
  public String(char[] chars) { this(chars, 0, chars.length); }
  public String(char[] chars, int start, int count) {
    checkRange(start, start + count, chars.length);
    setChars(chars, start, count);
  }
  @Each(StringBuilder, StringBuffer)
  public String($each builder) { share(builder.toString()); }

  @Lazy void share(String other) { value = other.value; }
  @Lazy void setArbitrary(int length) { value = Native.anyChars("nondetString()", length); }
  @Lazy void setChar(char c) { value = new char[] {c}; }
  @Lazy void setChars(char[] chars, int start, int count) {
    value = new char[count];
    for (int i = 0; i < count; i++) value[i] = chars[start + i];
  }
  @Lazy void setPart(String whole, int start, int count) {
    value = new char[count];
    for (int i = 0; i < count; i++) value[i] = whole.value[start + i];
  }
  @Each(StringBuilder, StringBuffer)
  @Lazy void setPart($each whole, int start, int count) {
    value = new char[count];
    for (int i = 0; i < count; i++) value[i] = whole.chars[start + i];
  }
  @Each(StringBuilder, StringBuffer)
  @Lazy void setWhole($each whole) { setPart(whole, 0, whole.count); }
  @Lazy void setSum(String first, String second) {
    if (first == null) first = "null";
    if (second == null) second = "null";
    int start = first.value.length, count = second.value.length;
    if (start + count < 0) Native.outgrow();
    value = new char[start + count];
    for (int i = 0; i < start; i++) value[i] = first.value[i];
    for (int i = 0; i < count; i++) value[start + i] = second.value[i];
  }
  @Each(int, long)
  @Lazy void setNumeral(boolean isNegative, $each size, int radix) {
    if (radix < 2 || radix > 36) radix = 10;
    int length = isNegative ? 2 : 1;
    for ($each rest = $Wrapper.divideUnsigned(size, radix); rest != 0; rest /= radix) length++;
    value = new char[length];
    value[0] = '-';
    do {
      $each rest = $Wrapper.divideUnsigned(size, radix);
      value[--length] = Character.forDigit((int) (size - rest * radix), radix);
      size = rest;
    } while (size != 0);
  }
  @Lazy void compose(Composer composer) {
    StringBuilder text = new StringBuilder();
    composer.write(text);
    setWhole(text);
  }
  // What `composer` writes. It has no effects, and may not run.
  static String composed(Composer composer) {
    String text = Native.blank();
    text.compose(composer);
    return text;
  }
  static String plus(String first, String second) {
    String sum = Native.blank();
    sum.setSum(first, second);
    return sum;
  }
  // The digits of the unsigned `size`.
  @Each(int, long)
  static String numeral(boolean isNegative, $each size, int radix) {
    String text = Native.blank();
    text.setNumeral(isNegative, size, radix);
    return text;
  }
  @Lazy void refuseMessage() { Native.refuse("the text of a message that the library or the JVM gives an exception"); }
  // Stands for any message that the library or the JVM gives an exception.
  static String ofException() { return "a message of the library"; }
  static String unknownMessage() {
    String text = Native.blank();
    text.refuseMessage();
    return text;
  }
  static void checkRange(int start, int end, int length) {
    if (start < 0 || start > end || end > length) throw new StringIndexOutOfBoundsException(ofException());
  }
  static void checkIndex(int index, int length) {
    if (index < 0 || index >= length) throw new StringIndexOutOfBoundsException(ofException());
  }

  public static String valueOf(Object object) { return object == null ? "null" : object.toString(); }
  public static String valueOf(char c) {
    String text = Native.blank();
    text.setChar(c);
    return text;
  }
  @Each(boolean, int, long, float, double)
  public static String valueOf($each value) { return $Wrapper.toString(value); }
  @Each(valueOf, copyValueOf)
  public static String $each(char[] chars) { return new String(chars); }
  @Each(valueOf, copyValueOf)
  public static String $each(char[] chars, int start, int count) { return new String(chars, start, count); }
  public static String join(CharSequence separator, CharSequence... parts) { return join(separator, Arrays.asList(parts)); }
  public static String join(CharSequence separator, Iterable<? extends CharSequence> parts) {
    StringJoiner joiner = new StringJoiner(separator);
    for (CharSequence part : parts) joiner.add(part);
    return joiner.toString();
  }

  public String toString() { return this; }
  public int length() { return value.length; }
  public boolean isEmpty() { return value.length == 0; }
  public boolean isBlank() { return skipped(0, value.length, 1, true) == value.length; }
  public char charAt(int index) {
    checkIndex(index, value.length);
    return value[index];
  }
  public int codePointAt(int index) {
    char c = charAt(index);
    return index + 1 < value.length && Character.isSurrogatePair(c, value[index + 1]) ? Character.toCodePoint(c, value[index + 1]) : c;
  }
  public byte[] getBytes(Charset encoding) {
    Objects.requireNonNull(encoding);
    int length = 0;
    for (int i = 0; i < value.length; i += Character.charCount(codePointAt(i))) length += bytesOf(codePointAt(i));
    byte[] bytes = new byte[length];
    for (int i = 0, at = 0; i < value.length; i += Character.charCount(codePointAt(i))) {
      int point = codePointAt(i), count = bytesOf(point);
      bytes[at++] = (byte) (count > 1 ? 0xf00 >> count | point >> 6 * (count - 1) : point < 0x80 ? point : '?');
      for (int rest = count - 2; rest >= 0; rest--) bytes[at++] = (byte) (0x80 | point >> 6 * rest & 0x3f);
    }
    return bytes;
  }
  public byte[] getBytes() {
    Native.usually("the default encoding is UTF-8");
    return getBytes(StandardCharsets.UTF_8);
  }
  public byte[] getBytes(String encoding) {
    if (!encoding.equalsIgnoreCase("UTF-8")) Native.refuse("an encoding other than UTF-8");
    return getBytes(StandardCharsets.UTF_8);
  }
  // Half of a surrogate pair becomes `?`.
  private static int bytesOf(int point) { return point < 0x80 || point >> 11 == 0x1b ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4; }
  public char[] toCharArray() { return value.clone(); }
  public void getChars(int start, int end, char[] to, int at) {
    checkRange(start, end, value.length);
    checkRange(at, at + end - start, to.length);
    for (int i = start; i < end; i++) to[at++] = value[i];
  }

  public boolean equals(Object other) {
    return this == other || other instanceof String that && value.length == that.value.length && holds(that, 0);
  }
  public boolean contentEquals(CharSequence other) { return equals(other.toString()); }
  public boolean equalsIgnoreCase(String other) {
    return other != null && value.length == other.value.length && compareToIgnoreCase(other) == 0;
  }
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < value.length; i++) hash = 31 * hash + value[i];
    return hash;
  }
  int hashForSearch() { return 0; }
  int hashForOrder(int hashForSearch) { return hashCode(); }
  void noteOrder() {}
  public int compareTo(String other) {
    int shared = Math.min(value.length, other.value.length);
    for (int i = 0; i < shared; i++) if (value[i] != other.value[i]) return value[i] - other.value[i];
    return value.length - other.value.length;
  }
  public int compareToIgnoreCase(String other) {
    int shared = Math.min(value.length, other.value.length);
    for (int i = 0; i < shared; i++) {
      int own = codePointAt(i), theirs = other.codePointAt(i), difference = own == theirs ? 0 : folded(own) - folded(theirs);
      if (difference != 0) return difference;
      i += Character.charCount(own) - 1;
    }
    return value.length - other.value.length;
  }
  private static int folded(int point) { return Character.toLowerCase(Character.toUpperCase(point)); }
  public boolean regionMatches(int at, String other, int start, int count) { return regionMatches(false, at, other, start, count); }
  public boolean regionMatches(boolean ignoresCase, int at, String other, int start, int count) {
    if (at < 0 || start < 0 || at > (long) value.length - count || start > (long) other.value.length - count) return false;
    if (count <= 0) return true;
    String own = substring(at, at + count), theirs = other.substring(start, start + count);
    return ignoresCase ? own.equalsIgnoreCase(theirs) : own.equals(theirs);
  }

  // Whether `part` stands at `start`, where there is room for it.
  private boolean holds(String part, int start) {
    for (int i = 0; i < part.value.length; i++) if (value[start + i] != part.value[i]) return false;
    return true;
  }
  public boolean startsWith(String part) { return startsWith(part, 0); }
  public boolean startsWith(String part, int start) { return start >= 0 && start <= value.length - part.value.length && holds(part, start); }
  public boolean endsWith(String part) { return startsWith(part, value.length - part.value.length); }
  public boolean contains(CharSequence part) { return indexOf(part.toString()) >= 0; }
  @Each(int, String)
  public int indexOf($each wanted) { return indexOf(wanted, 0); }
  @Each(int, String)
  public int lastIndexOf($each wanted) { return lastIndexOf(wanted, value.length); }
  public int indexOf(int point, int start) {
    for (int i = Math.max(start, 0); i < value.length; i++) if (holds(point, i)) return i;
    return -1;
  }
  public int lastIndexOf(int point, int start) {
    for (int i = Math.min(start, value.length - 1); i >= 0; i--) if (holds(point, i)) return i;
    return -1;
  }
  private boolean holds(int point, int index) { return point == (point < 0x10000 ? value[index] : codePointAt(index)); }
  public int indexOf(String part, int start) {
    int last = value.length - part.value.length;
    for (int i = Math.max(0, Math.min(start, value.length)); i <= last; i++) if (holds(part, i)) return i;
    return -1;
  }
  public int lastIndexOf(String part, int start) {
    for (int i = Math.min(start, value.length - part.value.length); i >= 0; i--) if (holds(part, i)) return i;
    return -1;
  }

  public String substring(int start) { return substring(start, value.length); }
  public String substring(int start, int end) {
    checkRange(start, end, value.length);
    if (end - start == value.length) return this;
    if (start == end) return "";
    String part = Native.blank();
    part.setPart(this, start, end - start);
    return part;
  }
  public CharSequence subSequence(int start, int end) { return substring(start, end); }
  public String concat(String other) { return other.isEmpty() ? this : plus(this, other); }
  public String repeat(int count) {
    if (count < 0) throw new IllegalArgumentException(ofException());
    if (count == 1) return this;
    return count == 0 || isEmpty() ? "" : composed(text -> { for (int i = 0; i < count; i++) text.append(this); });
  }
  public String trim() { return stripped(false); }
  public String strip() { return stripped(true); }
  public String stripLeading() { return substring(skipped(0, value.length, 1, true)); }
  public String stripTrailing() { return substring(0, skipped(value.length - 1, -1, -1, true) + 1); }
  private String stripped(boolean isUnicode) {
    int start = skipped(0, value.length, 1, isUnicode);
    return substring(start, skipped(value.length - 1, start - 1, -1, isUnicode) + 1);
  }
  // The first index from `at` on, in steps towards `end`, that holds no space.
  private int skipped(int at, int end, int step, boolean isUnicode) {
    while (at != end && (isUnicode ? Character.isWhitespace(value[at]) : value[at] <= ' ')) at += step;
    return at;
  }
  public String replace(char old, char fresh) {
    if (old == fresh || indexOf(old) < 0) return this;
    return composed(text -> { for (int i = 0; i < value.length; i++) text.append(value[i] == old ? fresh : value[i]); });
  }
  public String replace(CharSequence target, CharSequence replacement) {
    String old = target.toString(), fresh = replacement.toString();
    if (!contains(old)) return this;
    return composed(text -> {
      for (int i = 0; i <= value.length; ) {
        boolean isFound = startsWith(old, i);
        if (isFound) text.append(fresh);
        if (isFound && !old.isEmpty()) i += old.value.length;
        else if (i++ < value.length) text.append(value[i - 1]);
      }
    });
  }
  public native boolean matches(String pattern);
  public native String[] split(String pattern);
  public native String[] split(String pattern, int limit);
  @Each(All, First)
  public native String replace$each(String pattern, String replacement);
  @Each(Lower, Upper)
  public String to$eachCase() {
    Native.usually("the locale changes the case of letters as English does");
    return to$eachCase(Locale.ROOT);
  }
  public String toLowerCase(Locale locale) {
    Objects.requireNonNull(locale);
    StringBuilder text = new StringBuilder();
    for (int i = 0, point; i < value.length; i += Character.charCount(point)) {
      point = codePointAt(i);
      text.appendCodePoint(point == 0x3a3 && endsWord(i) ? 0x3c2 : Character.toLowerCase(point));
      if (point == 0x130) text.append((char) 0x307);
    }
    return unlessSame(text);
  }
  // Whether the sigma at `index` follows a letter with case and comes before none.
  private boolean endsWord(int index) {
    return hasCase(index - 1) && !hasCase(index + 1);
  }
  private boolean hasCase(int index) {
    if (index < 0 || index == value.length || value[index] == ' ') return false;
    char c = value[index];
    if ((c | 32) < 'a' || (c | 32) > 'z' && (c < 0x391 || c > 0x3c9 || c == 0x3a2)) Native.refuse("the lower case of a sigma beside this character");
    return true;
  }
  public String toUpperCase(Locale locale) {
    Objects.requireNonNull(locale);
    StringBuilder text = new StringBuilder();
    for (int i = 0, point; i < value.length; i += Character.charCount(point)) {
      point = codePointAt(i);
      // Some letters become two or three.
      int second = Character.isAscii(point) ? 0 : Native.unicode("secondUpper", point);
      text.appendCodePoint(second == 0 ? Character.toUpperCase(point) : Native.unicode("firstUpper", point));
      if (second == 0) continue;
      int third = Native.unicode("thirdUpper", point);
      text.append((char) second);
      if (third != 0) text.append((char) third);
    }
    return unlessSame(text);
  }
  private String unlessSame(StringBuilder changed) {
    String text = changed.toString();
    return equals(text) ? this : text;
  }
}
