package java.lang;

@Each(Builder, Buffer)
public final class String$type implements CharSequence, Comparable<String$type> {
  final char[] chars;
  int count;
  // What the JDK's would have room for.
  private int capacity;
  public String$type() { this(16); }
  public String$type(int capacity) {
    if (capacity < 0) throw new NegativeArraySizeException(String.ofException());
    start(capacity, "");
  }
  public String$type(String text) { start(16, Objects.requireNonNull(text)); }
  public String$type(CharSequence text) { this(text.toString()); }

  @Lazy void start(int spare, String text) {
    chars = Native.roomForChars();
    capacity = spare + text.value.length;
    add(text);
  }
  @Lazy void add(char c) {
    grow(1);
    chars[count++] = c;
  }
  @Lazy void add(String text) {
    if (text == null) text = "null";
    grow(text.value.length);
    for (int i = 0; i < text.value.length; i++) chars[count + i] = text.value[i];
    count += text.value.length;
  }
  private void grow(int more) {
    if (more > chars.length - count) Native.outgrow();
    ensureCapacity(count + more);
  }
  // Puts `text` in the place of a range that has been checked.
  private String$type splice(int start, int end, String text) {
    int shift = text.value.length - (end - start);
    grow(shift);
    if (shift < 0) for (int i = end; i < count; i++) chars[i + shift] = chars[i];
    else if (shift > 0) for (int i = count - 1; i >= end; i--) chars[i + shift] = chars[i];
    for (int i = 0; i < text.value.length; i++) chars[start + i] = text.value[i];
    count += shift;
    return this;
  }

  public int length() { return count; }
  public int capacity() { return capacity; }
  public void ensureCapacity(int least) { if (least > capacity) capacity = Math.max(least, 2 * capacity + 2); }
  public void trimToSize() { capacity = count; }
  public void setLength(int length) {
    String.checkRange(0, length, length);
    grow(length - count);
    while (count < length) chars[count++] = 0;
    count = length;
  }
  public char charAt(int index) {
    String.checkIndex(index, count);
    return chars[index];
  }
  public void setCharAt(int index, char c) {
    String.checkIndex(index, count);
    chars[index] = c;
  }
  public void getChars(int start, int end, char[] to, int at) { toString().getChars(start, end, to, at); }

  @Each(char, String)
  public String$type append($each value) {
    add(value);
    return this;
  }
  @Each(boolean, int, long, float, double, Object, char[])
  public String$type append($each value) { return append(String.valueOf(value)); }
  @Each(CharSequence, StringBuffer)
  public String$type append($each text) { return append((Object) text); }
  public String$type append(char[] text, int start, int count) {
    Objects.checkFromIndexSize(start, count, text.length);
    return append(new String(text, start, count));
  }
  public String$type append(CharSequence text, int start, int end) {
    String whole = String.valueOf(text);
    Objects.checkFromToIndex(start, end, whole.length());
    return append(whole.substring(start, end));
  }
  public String$type appendCodePoint(int point) {
    if (!Character.isValidCodePoint(point)) throw new IllegalArgumentException(String.ofException());
    if (point > 0xffff) add(Character.highSurrogate(point));
    return append(point > 0xffff ? Character.lowSurrogate(point) : (char) point);
  }
  public String$type insert(int at, String text) {
    String.checkRange(at, count, count);
    return splice(at, at, text == null ? "null" : text);
  }
  @Each(boolean, char, int, long, float, double, Object, char[])
  public String$type insert(int at, $each value) { return insert(at, String.valueOf(value)); }
  public String$type insert(int at, CharSequence text) {
    Objects.checkFromToIndex(at, count, count);
    return insert(at, (Object) text);
  }
  public String$type insert(int at, char[] text, int start, int count) { return insert(at, new String(text, start, count)); }
  public String$type delete(int start, int end) { return replace(start, end, ""); }
  public String$type deleteCharAt(int index) {
    String.checkIndex(index, count);
    return splice(index, index + 1, "");
  }
  public String$type replace(int start, int end, String text) {
    String.checkRange(start, Math.min(end, count), count);
    return splice(start, Math.min(end, count), text);
  }
  public String$type reverse() {
    turn();
    return this;
  }
  // A pair of surrogates keeps its order.
  @Lazy void turn() {
    for (int i = 0, j = count - 1; i < j; i++, j--) swap(i, j);
    for (int i = 0; i + 1 < count; i++) if (Character.isSurrogatePair(chars[i + 1], chars[i])) swap(i, ++i);
  }
  private void swap(int i, int j) {
    char c = chars[i];
    chars[i] = chars[j];
    chars[j] = c;
  }

  public String toString() {
    String text = Native.blank();
    text.setWhole(this);
    return text;
  }
  public String substring(int start) { return substring(start, count); }
  public String substring(int start, int end) {
    String.checkRange(start, end, count);
    String text = Native.blank();
    text.setPart(this, start, end - start);
    return text;
  }
  public CharSequence subSequence(int start, int end) { return substring(start, end); }
  @Each(indexOf, lastIndexOf)
  public int $each(String part) { return toString().$each(part); }
  @Each(indexOf, lastIndexOf)
  public int $each(String part, int start) { return toString().$each(part, start); }
  public int compareTo(String$type other) { return toString().compareTo(other.toString()); }
}
