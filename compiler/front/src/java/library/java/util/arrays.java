package java.util;

public final class Arrays {
  public static <T> List<T> asList(T... elements) { return new ArrayView<>(elements); }
  private static void checkRange(int start, int end, int length) {
    if (start > end) throw new IllegalArgumentException(String.ofException());
    if (start < 0 || end > length) throw new ArrayIndexOutOfBoundsException(String.ofException());
  }

  @Each(boolean, byte, short, char, int, long, float, double, Object)
  public static void fill($each[] array, $each value) { for (int i = 0; i < array.length; i++) array[i] = value; }
  @Each(boolean, byte, short, char, int, long, float, double, Object)
  public static void fill($each[] array, int start, int end, $each value) {
    checkRange(start, end, array.length);
    for (int i = start; i < end; i++) array[i] = value;
  }
  public static <T> void setAll(T[] array, IntFunction<? extends T> value) {
    Objects.requireNonNull(value);
    for (int i = 0; i < array.length; i++) array[i] = value.apply(i);
  }
  public static void setAll(int[] array, IntUnaryOperator value) {
    Objects.requireNonNull(value);
    for (int i = 0; i < array.length; i++) array[i] = value.applyAsInt(i);
  }
  @Each(long, double)
  public static void setAll($each[] array, IntTo$EachFunction value) {
    Objects.requireNonNull(value);
    for (int i = 0; i < array.length; i++) array[i] = value.applyAs$Each(i);
  }

  @Each(boolean, byte, short, char, int, long, float, double)
  public static $each[] copyOf($each[] array, int length) { return copied(array, 0, new $each[length]); }
  public static <T> T[] copyOf(T[] array, int length) { return (T[]) copied(array, 0, array.like(length)); }
  @Each(boolean, byte, short, char, int, long, float, double)
  public static $each[] copyOfRange($each[] array, int start, int end) { return copied(array, start, new $each[lengthOf(start, end)]); }
  public static <T> T[] copyOfRange(T[] array, int start, int end) {
    Objects.requireNonNull(array);
    return (T[]) copied(array, start, array.like(lengthOf(start, end)));
  }
  private static int lengthOf(int start, int end) {
    if (end - start < 0) throw new IllegalArgumentException(String.ofException());
    return end - start;
  }
  @Each(boolean, byte, short, char, int, long, float, double, Object)
  private static $each[] copied($each[] array, int start, $each[] copy) {
    if (start < 0 || start > array.length) throw new ArrayIndexOutOfBoundsException(String.ofException());
    for (int i = 0; i < array.length - start && i < copy.length; i++) copy[i] = array[start + i];
    return copy;
  }

  @Each(boolean, byte, short, char, int, long, float, double)
  public static boolean equals($each[] one, $each[] other) {
    if (one == null || other == null || one.length != other.length) return one == other;
    for (int i = 0; i < one.length; i++) if ($Wrapper.compare(one[i], other[i]) != 0) return false;
    return true;
  }
  public static boolean equals(Object[] one, Object[] other) {
    if (one == null || other == null || one.length != other.length) return one == other;
    for (int i = 0; i < one.length; i++) if (!Objects.equals(one[i], other[i])) return false;
    return true;
  }
  @Each(boolean, byte, short, char, int, long, float, double)
  public static int hashCode($each[] array) {
    int hash = array == null ? 0 : 1;
    if (array != null) for ($each element : array) hash = 31 * hash + $Wrapper.hashCode(element);
    return hash;
  }
  public static int hashCode(Object[] array) { return array == null ? 0 : asList(array).hashCode(); }
  @Each(boolean, byte, short, char, int, long, float, double)
  public static String toString($each[] array) {
    return array == null ? "null" : String.composed(text -> {
      text.append('[');
      for (int i = 0; i < array.length; i++) text.append(i > 0 ? ", " : "").append(array[i]);
      text.append(']');
    });
  }
  public static String toString(Object[] array) { return array == null ? "null" : asList(array).toString(); }

  public static boolean deepEquals(Object[] one, Object[] other) { return Objects.deepEquals(one, other); }
  public static int deepHashCode(Object[] array) { return array == null ? 0 : deepHashOf(array); }
  public static String deepToString(Object[] array) { return array == null ? "null" : deepTextOf(array); }
  @Each(boolean, byte, short, char, int, long, float, double)
  static boolean deeplyEqual($each[] one, Object other) { return other instanceof $each[] that && equals(one, that); }
  @Each(boolean, byte, short, char, int, long, float, double)
  static int deepHashOf($each[] array) { return hashCode(array); }
  @Each(boolean, byte, short, char, int, long, float, double)
  static String deepTextOf($each[] array) { return toString(array); }
  static boolean deeplyEqual(Object[] one, Object other) {
    if (!(other instanceof Object[] that) || one.length != that.length) return false;
    for (int i = 0; i < one.length; i++) if (!Objects.deepEquals(one[i], that[i])) return false;
    return true;
  }
  static int deepHashOf(Object[] array) {
    int hash = 1;
    for (Object element : array) hash = 31 * hash + (element == null ? 0 : element.deepHash());
    return hash;
  }
  // An array that holds itself makes this recur without end.
  static String deepTextOf(Object[] array) {
    StringBuilder text = new StringBuilder("[");
    for (int i = 0; i < array.length; i++) text.append(i > 0 ? ", " : "").append(array[i] == null ? null : array[i].deepText());
    return text.append(']').toString();
  }

  @Each(byte, short, char, int, long, float, double, Object)
  public static void sort($each[] array) { sort(array, 0, array.length); }
  @Each(byte, short, char, int, long, float, double)
  public static void sort($each[] array, int start, int end) {
    checkRange(start, end, array.length);
    for (int i = start + 1, j; i < end; i++) {
      $each next = array[i];
      for (j = i; j > start && isLess(next, array[j - 1]); j--) array[j] = array[j - 1];
      array[j] = next;
    }
  }
  @Each(int, long)
  private static boolean isLess($each x, $each y) { return x < y; }
  private static boolean isLess(double x, double y) { return Double.compare(x, y) < 0; }
  public static void sort(Object[] array, int start, int end) { sort(array, start, end, null); }
  public static <T> void sort(T[] array, Comparator<? super T> order) { sort(array, 0, array.length, order); }
  public static <T> void sort(T[] array, int start, int end, Comparator<? super T> order) {
    checkRange(start, end, array.length);
    for (int i = start + 1, j; i < end; i++) {
      T next = array[i];
      for (j = i; j > start && Order.trusted(order, next, array[j - 1]) < 0; j--) array[j] = array[j - 1];
      array[j] = next;
    }
  }

  @Each(byte, short, char, int, long, float, double, Object)
  public static int binarySearch($each[] array, $each key) { return binarySearch(array, 0, array.length, key); }
  @Each(byte, short, char, int, long, float, double)
  public static int binarySearch($each[] array, int start, int end, $each key) {
    checkRange(start, end, array.length);
    return bisect(start, end, index -> $Wrapper.compare(array[index], key));
  }
  public static int binarySearch(Object[] array, int start, int end, Object key) { return binarySearch(array, start, end, key, null); }
  public static <T> int binarySearch(T[] array, T key, Comparator<? super T> order) { return binarySearch(array, 0, array.length, key, order); }
  public static <T> int binarySearch(T[] array, int start, int end, T key, Comparator<? super T> order) {
    checkRange(start, end, array.length);
    return bisect(start, end, index -> Order.compare(order, array[index], key));
  }
  // `order` compares what is at an index with the key.
  static int bisect(int low, int end, IntUnaryOperator order) {
    Native.usually("a binary search looks in the middle first, which settles what it finds among equal or unsorted elements");
    for (int high = end - 1; low <= high; ) {
      int middle = low + high >>> 1, found = order.applyAsInt(middle);
      if (found == 0) return middle;
      if (found < 0) low = middle + 1;
      else high = middle - 1;
    }
    return -low - 1;
  }

  public static <T> Stream<T> stream(T[] array) { return stream(array, 0, array.length); }
  public static <T> Stream<T> stream(T[] array, int start, int end) { return indexes(start, end, array.length).mapToObj(index -> array[index]); }
  @Each(int, long, double)
  public static $EachStream stream($each[] array) { return stream(array, 0, array.length); }
  public static IntStream stream(int[] array, int start, int end) { return indexes(start, end, array.length).map(index -> array[index]); }
  @Each(long, double)
  public static $EachStream stream($each[] array, int start, int end) { return indexes(start, end, array.length).mapTo$Each(index -> array[index]); }
  private static IntStream indexes(int start, int end, int length) {
    if (start < 0 || start > end || end > length) throw new ArrayIndexOutOfBoundsException(String.ofException());
    return IntStream.range(start, end);
  }
}
