// The roots of the hierarchy, and what the rest of the library asks of psqc.
package java.lang;

// Each text is a constant.
final class Native {
  static native void refuse(String construct);
  static native void halt();
  // Have a proof list `usual-library` or `defined-behaviour`.
  static native void usually(String assumption);
  static native void trust(String assumption);
  @Each(boolean, int, long)
  static native $each any$Each(String name);
  static native char[] anyChars(String name, int count);
  // An array as long as the model has room for. `outgrow` says that one is full.
  @Each(char, int, long, double, Object)
  static native $each[] roomFor$Eachs();
  static native void outgrow();
  // A string that has no characters yet.
  static native String blank();
  static native int unicode(String property, int codePoint);
}

@Overridable public class Object {
  private int identity;
  private boolean hasIdentity;
  public boolean equals(Object other) { return this == other; }
  @Effectless public int hashCode() {
    if (!hasIdentity) identity = Native.anyInt("hashCode()");
    hasIdentity = true;
    return identity;
  }
  public String toString() {
    hashCode();
    return String.composed(text -> Native.refuse("the text of `Object.toString`"));
  }
  public final native Class<?> getClass();
  protected Object clone() {
    if (!(this instanceof Cloneable)) throw new CloneNotSupportedException(String.ofException());
    return copy();
  }
  protected void finalize() {}
  public final native void notify();
  public final native void notifyAll();
  public final native void wait(long... time);
  native Object copy();
  // Of an array: a new one of its type.
  native Object like(int length);
  // `==` where both sides may be boxes. Each box is an object of its own, even if the cache has it.
  static boolean areSame(Object one, Object other) {
    Native.usually("boxes are shared from -128 to 127, and no others");
    return one == other || one != null && other != null && one.isCached() && other.isCached() && one.equals(other);
  }
  boolean isCached() { return false; }
  // A hash table finds a string or a box by `equals` alone, and needs its hash only for the order.
  int hashForSearch() { return hashCode(); }
  int hashForOrder(int hashForSearch) { return hashForSearch; }
  // Sorting compares other pairs than the JDK does.
  void noteOrder() { Native.trust("what sorts is a total order, and has no effects"); }
  // For `Arrays.deepEquals` and its kin, which look into arrays.
  boolean deepEquals(Object other) { return equals(other); }
  int deepHash() { return hashCode(); }
  String deepText() { return toString(); }
}

// What the methods of `Object` are on an array of `Element`.
final class Array {
  static Element[] like(Element[] array, int length) { return new Element[length]; }
  static Element[] clone(Element[] array) {
    Element[] copy = new Element[array.length];
    for (int i = 0; i < array.length; i++) copy[i] = array[i];
    return copy;
  }
  @Effectless static native int hashCode(Element[] array);
  static boolean deepEquals(Element[] array, Object other) { return Arrays.deeplyEqual(array, other); }
  static int deepHash(Element[] array) { return Arrays.deepHashOf(array); }
  static String deepText(Element[] array) { return Arrays.deepTextOf(array); }
}

public final class Class<T> {
  String name, simpleName;
  private native Class();
  public String getName() { return known(name); }
  public String getSimpleName() { return known(simpleName); }
  public native String toString();
  private static String known(String name) {
    return name != null ? name : String.composed(text -> Native.refuse("the name of this class"));
  }
}

@Overridable public abstract class Enum<E extends Enum<E>> implements Comparable<E> {
  private final int ordinal;
  private final String name;
  public final int ordinal() { return ordinal; }
  public final String name() { return name; }
  public String toString() { return name; }
  public final int compareTo(E other) { return ordinal - ((Enum<?>) other).ordinal; }
  void noteOrder() {}
  static <E extends Enum<E>> E named$(E[] constants, String name) {
    Objects.requireNonNull(name);
    for (E constant : constants) if (constant.name().equals(name)) return constant;
    throw new IllegalArgumentException(String.ofException());
  }
}

@Overridable public abstract class Record {
  @Each(boolean, long, double)
  static boolean same$($each one, $each other) { return $Wrapper.compare(one, other) == 0; }
  static boolean same$(Object one, Object other) { return Objects.equals(one, other); }
  @Each(boolean, int, long, float, double)
  static int hash$(int earlier, $each value) { return combined(earlier, $Wrapper.hashCode(value)); }
  static int hash$(int earlier, Object value) { return combined(earlier, Objects.hashCode(value)); }
  private static int combined(int earlier, int next) {
    Native.usually("a record's hash is 31 times that of its first components, plus that of the last");
    return 31 * earlier + next;
  }
}

public final class Void { private native Void(); }
public interface Cloneable {}
public interface Runnable { void run(); }
public interface AutoCloseable { void close(); }
public interface Comparable<T> { int compareTo(T other); }

public interface Iterable<T> {
  Iterator<T> iterator();
  default void forEach(Consumer<? super T> action) {
    Objects.requireNonNull(action);
    for (T element : this) action.accept(element);
  }
}

public final class System {
  public static final PrintStream out = new PrintStream(), err = new PrintStream();
  public static final InputStream in = new InputStream();
  public static void exit(int status) { Native.halt(); }
  public static void gc() {}
  public static long currentTimeMillis() { return Native.anyLong("currentTimeMillis()"); }
  public static long nanoTime() { return Native.anyLong("nanoTime()"); }
  public static String lineSeparator() { return "\n"; }
  @Each(boolean, byte, short, char, int, long, float, double, Object)
  public static void arraycopy($each[] from, int start, $each[] to, int at, int count) {
    int room = to.length - at, rest = from.length - start;
    if (start < 0 || at < 0 || count < 0 || count > rest || count > room) throw new ArrayIndexOutOfBoundsException(String.ofException());
    if (at <= start || from != to) for (int i = 0; i < count; i++) to[at + i] = from[start + i];
    else for (int i = count - 1; i >= 0; i--) to[at + i] = from[start + i];
  }
}
