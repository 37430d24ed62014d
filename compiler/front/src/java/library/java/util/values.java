package java.util;

public final class Objects {
  public static boolean equals(Object one, Object other) { return one == other || one != null && one.equals(other); }
  public static boolean deepEquals(Object one, Object other) { return one == other || one != null && other != null && one.deepEquals(other); }
  public static int hashCode(Object object) { return object == null ? 0 : object.hashCode(); }
  public static int hash(Object... values) { return Arrays.hashCode(values); }
  public static String toString(Object object) { return String.valueOf(object); }
  public static String toString(Object object, String otherwise) { return object == null ? otherwise : object.toString(); }
  public static <T> int compare(T one, T other, Comparator<? super T> order) { return one == other ? 0 : order.compare(one, other); }
  public static boolean isNull(Object object) { return object == null; }
  public static boolean nonNull(Object object) { return object != null; }
  public static <T> T requireNonNull(T object) {
    if (object == null) throw new NullPointerException();
    return object;
  }
  public static <T> T requireNonNull(T object, String message) {
    if (object == null) throw new NullPointerException(message);
    return object;
  }
  public static <T> T requireNonNull(T object, Supplier<String> message) {
    if (object == null) throw new NullPointerException(message == null ? null : message.get());
    return object;
  }
  public static <T> T requireNonNullElse(T object, T otherwise) { return object != null ? object : requireNonNull(otherwise, "defaultObj"); }
  @Each(int, long)
  public static $each checkIndex($each index, $each length) { return checkFromIndexSize(index, 1, length); }
  @Each(int, long)
  public static $each checkFromToIndex($each start, $each end, $each length) {
    if (start < 0 || start > end || end > length) throw new IndexOutOfBoundsException(String.ofException());
    return start;
  }
  @Each(int, long)
  public static $each checkFromIndexSize($each start, $each size, $each length) { return checkFromToIndex(start, size < 0 ? -1 : start + size, length); }
}

public final class Optional<T> {
  private T value;
  private Optional(T value) { this.value = value; }
  public static <T> Optional<T> empty() { return (Optional<T>) EMPTY; }
  private static final Optional<?> EMPTY = new Optional<>(null);
  public static <T> Optional<T> of(T value) { return new Optional<>(Objects.requireNonNull(value)); }
  public static <T> Optional<T> ofNullable(T value) { return value == null ? empty() : new Optional<>(value); }
  public boolean isPresent() { return value != null; }
  public boolean isEmpty() { return value == null; }
  @Each(get, orElseThrow)
  public T $each() {
    if (value == null) throw new NoSuchElementException("No value present");
    return value;
  }
  public <X extends Throwable> T orElseThrow(Supplier<? extends X> exception) {
    if (value == null) throw exception.get();
    return value;
  }
  public T orElse(T otherwise) { return value != null ? value : otherwise; }
  public T orElseGet(Supplier<? extends T> otherwise) { return value != null ? value : otherwise.get(); }
  public void ifPresent(Consumer<? super T> action) { if (value != null) action.accept(value); }
  public void ifPresentOrElse(Consumer<? super T> action, Runnable otherwise) {
    if (value != null) action.accept(value);
    else otherwise.run();
  }
  public Optional<T> filter(Predicate<? super T> test) {
    Objects.requireNonNull(test);
    return value == null || test.test(value) ? this : empty();
  }
  public <U> Optional<U> map(Function<? super T, ? extends U> change) {
    Objects.requireNonNull(change);
    return Optional.<U>ofNullable(value == null ? null : change.apply(value));
  }
  public <U> Optional<U> flatMap(Function<? super T, ? extends Optional<? extends U>> change) {
    Objects.requireNonNull(change);
    return value == null ? empty() : (Optional<U>) Objects.requireNonNull(change.apply(value));
  }
  public Optional<T> or(Supplier<? extends Optional<? extends T>> otherwise) {
    Objects.requireNonNull(otherwise);
    return value != null ? this : (Optional<T>) Objects.requireNonNull(otherwise.get());
  }
  public Stream<T> stream() { return Stream.ofNullable(value); }
  public boolean equals(Object other) { return other instanceof Optional<?> that && Objects.equals(value, that.value); }
  public int hashCode() { return Objects.hashCode(value); }
  public String toString() { return value == null ? "Optional.empty" : "Optional[" + value + "]"; }
}

@Each(int, long, double)
public final class Optional$Type {
  private final boolean isPresent;
  private final $type value;
  Optional$Type(boolean isPresent, $type value) {
    this.isPresent = isPresent;
    this.value = isPresent ? value : 0;
  }
  public static Optional$Type empty() { return new Optional$Type(false, 0); }
  public static Optional$Type of($type value) { return new Optional$Type(true, value); }
  public boolean isPresent() { return isPresent; }
  public boolean isEmpty() { return !isPresent; }
  @Each(getAs$Type, orElseThrow)
  public $type $each() {
    if (!isPresent) throw new NoSuchElementException("No value present");
    return value;
  }
  public <X extends Throwable> $type orElseThrow(Supplier<? extends X> exception) {
    if (!isPresent) throw exception.get();
    return value;
  }
  public $type orElse($type otherwise) { return isPresent ? value : otherwise; }
  public $type orElseGet($TypeSupplier otherwise) { return isPresent ? value : otherwise.getAs$Type(); }
  public void ifPresent($TypeConsumer action) { if (isPresent) action.accept(value); }
  public boolean equals(Object other) { return other instanceof Optional$Type that && isPresent == that.isPresent && $Box.compare(value, that.value) == 0; }
  public int hashCode() { return $Box.hashCode(value); }
  public String toString() { return isPresent ? "Optional$Type[" + value + "]" : "Optional$Type.empty"; }
}

public final class StringJoiner {
  private final StringBuilder text = new StringBuilder();
  private final String separator, prefix, suffix;
  private boolean hasParts;
  public StringJoiner(CharSequence separator) { this(separator, "", ""); }
  public StringJoiner(CharSequence separator, CharSequence prefix, CharSequence suffix) {
    this.separator = separator.toString();
    this.prefix = prefix.toString();
    this.suffix = suffix.toString();
  }
  public StringJoiner add(CharSequence part) {
    text.append(hasParts ? separator : "").append(part);
    hasParts = true;
    return this;
  }
  public int length() { return toString().length(); }
  public String toString() { return prefix + text + suffix; }
}

public class StringTokenizer implements Enumeration<Object> {
  private String text, delimiters;
  private int at;
  public StringTokenizer(String text) { this(text, " \t\n\r\f"); }
  public StringTokenizer(String text, String delimiters) {
    this.text = Objects.requireNonNull(text);
    this.delimiters = delimiters;
  }
  // The end of the delimiters, or of the token, that starts at `index`.
  private int skip(int index, boolean areDelimiters) {
    Objects.requireNonNull(delimiters);
    while (index < text.length() && delimiters.indexOf(text.codePointAt(index)) >= 0 == areDelimiters) index += Character.charCount(text.codePointAt(index));
    return index;
  }
  public boolean hasMoreTokens() { return skip(at, true) < text.length(); }
  public String nextToken() {
    int start = at = skip(at, true);
    if (start == text.length()) throw new NoSuchElementException();
    return text.substring(start, at = skip(start, false));
  }
  public int countTokens() {
    int count = 0;
    for (int index = skip(at, true); index < text.length(); index = skip(skip(index, false), true)) count++;
    return count;
  }
  public boolean hasMoreElements() { return hasMoreTokens(); }
  public Object nextElement() { return nextToken(); }
}

// The indexes that are set, in order.
public class BitSet implements Cloneable {
  private final int[] indexes = Native.roomForInts();
  private int count;
  public BitSet() {}
  public BitSet(int size) { if (size < 0) throw new NegativeArraySizeException(String.ofException()); }
  // How many indexes below `index` are set.
  private int rank(int index) {
    if (index < 0) throw new IndexOutOfBoundsException(String.ofException());
    int rank = 0;
    while (rank < count && indexes[rank] < index) rank++;
    return rank;
  }
  public int nextSetBit(int index) {
    int rank = rank(index);
    return rank < count ? indexes[rank] : -1;
  }
  public int nextClearBit(int index) {
    for (int rank = rank(index); rank < count && indexes[rank] == index; rank++) index++;
    return index;
  }
  public boolean get(int index) { return nextSetBit(index) == index; }
  public void set(int index, boolean isSet) {
    int rank = rank(index);
    if (isSet == (rank < count && indexes[rank] == index)) return;
    if (isSet && count == indexes.length) Native.outgrow();
    if (isSet) for (int i = count++; i > rank; i--) indexes[i] = indexes[i - 1];
    else for (count--; rank < count; rank++) indexes[rank] = indexes[rank + 1];
    if (isSet) indexes[rank] = index;
  }
  public void set(int index) { set(index, true); }
  public void set(int start, int end) { set(start, end, true); }
  public void set(int start, int end, boolean isSet) { for (int i = Objects.checkFromToIndex(start, end, end); i < end; i++) set(i, isSet); }
  public void clear() { count = 0; }
  public void clear(int index) { set(index, false); }
  public void clear(int start, int end) { set(start, end, false); }
  public void flip(int index) { set(index, !get(index)); }
  public void flip(int start, int end) { for (int i = Objects.checkFromToIndex(start, end, end); i < end; i++) flip(i); }
  public void or(BitSet other) { for (int i = 0; i < other.count; i++) set(other.indexes[i]); }
  public void xor(BitSet other) { for (int i = other.count - 1; i >= 0; i--) flip(other.indexes[i]); }
  public void and(BitSet other) { for (int i = Objects.requireNonNull(other) == this ? -1 : count - 1; i >= 0; i--) set(indexes[i], other.get(indexes[i])); }
  public int cardinality() { return count; }
  public boolean isEmpty() { return count == 0; }
  public int length() { return count == 0 ? 0 : indexes[count - 1] + 1; }
  public Object clone() {
    BitSet copy = new BitSet();
    copy.or(this);
    return copy;
  }
  public boolean equals(Object other) {
    if (!(other instanceof BitSet that) || count != that.count) return false;
    for (int i = 0; i < count; i++) if (indexes[i] != that.indexes[i]) return false;
    return true;
  }
  public native int hashCode();
  public String toString() {
    return String.composed(text -> {
      text.append('{');
      for (int i = 0; i < count; i++) text.append(i > 0 ? ", " : "").append(indexes[i]);
      text.append('}');
    });
  }
}

// All of these treat letters and numbers alike.
public final class Locale {
  public static final Locale ROOT = new Locale(), ENGLISH = new Locale(), US = new Locale(), UK = new Locale();
  Locale() {}
  public native String toString();
}

package java.nio.charset;

public final class Charset {
  Charset() {}
  public native String toString();
}

public final class StandardCharsets { public static final Charset UTF_8 = new Charset(); }
