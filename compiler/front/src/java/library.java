// The part of Java's library that psqc models. A member that is missing or native is refused where
// a run reaches it, unless library.rs has it built in. An overloaded method is here with all its
// integer forms or not at all. `T` is the element type of the first argument.

class Object {
  boolean equals(Object other) { return this == other; }
  native int hashCode();
  native String toString();
  native Object clone();
  native Class getClass();
  native void finalize();
  native void notify();
  native void notifyAll();
  native void wait(long... time);
}

class String {
  native boolean equals(Object other);
  native int hashCode();
  String toString() { return this; }
}

abstract class Enum {
  private int ordinal;
  native String name();
  int ordinal() { return ordinal; }
  int compareTo(Enum other) { return ordinal - other.ordinal; }
}

class Throwable {
  native String getMessage();
  String getLocalizedMessage() { return getMessage(); }
  native Throwable getCause();
  native Throwable initCause(Throwable cause);
  Throwable fillInStackTrace() { return this; }
  void printStackTrace() {
    System.err.println(this);
    System.printCauses();
  }
}
class Error extends Throwable {}
class AssertionError extends Error {}
class Exception extends Throwable {}
class CloneNotSupportedException extends Exception {}
class InterruptedException extends Exception {}
class IOException extends Exception {}
class RuntimeException extends Exception {}
class ArithmeticException extends RuntimeException {}
class ArrayStoreException extends RuntimeException {}
class ClassCastException extends RuntimeException {}
class EmptyStackException extends RuntimeException {}
class IllegalArgumentException extends RuntimeException {}
class NumberFormatException extends IllegalArgumentException {}
class IllegalStateException extends RuntimeException {}
class IndexOutOfBoundsException extends RuntimeException {}
class ArrayIndexOutOfBoundsException extends IndexOutOfBoundsException {}
class StringIndexOutOfBoundsException extends IndexOutOfBoundsException {}
class NegativeArraySizeException extends RuntimeException {}
class NoSuchElementException extends RuntimeException {}
class NullPointerException extends RuntimeException {}
class UnsupportedOperationException extends RuntimeException {}

abstract class Verifier {
  static native void assume(boolean condition);
}

abstract class System {
  static <T> void arraycopy(T[] from, int start, T[] to, int at, int count) {
    int room = to.length - at, rest = from.length - start;
    if (start < 0 || at < 0 || count < 0 || count > rest || count > room) from[-1] = from[-1];
    if (at <= start) for (int i = 0; i < count; i++) to[at + i] = from[start + i];
    else for (int i = count - 1; i >= 0; i--) to[at + i] = from[start + i];
  }
}

abstract class Arrays {
  static <T> void fill(T[] array, T value) {
    for (int i = 0; i < array.length; i++) array[i] = value;
  }
  static <T> T[] copyOf(T[] array, int length) {
    T[] copy = new T[length];
    for (int i = 0; i < array.length && i < length; i++) copy[i] = array[i];
    return copy;
  }
  // What `array.clone()` calls.
  static <T> T[] duplicate(T[] array) { return copyOf(array, array.length); }
}

abstract class Math {
  static native int abs(int x);
  static native int min(int x, int y);
  static native int max(int x, int y);
  static int floorDiv(int x, int y) { return x / y - (x % y != 0 && (x ^ y) < 0 ? 1 : 0); }
  static long floorDiv(long x, long y) { return x / y - (x % y != 0 && (x ^ y) < 0 ? 1 : 0); }
  static int floorMod(int x, int y) { return x % y + (x % y != 0 && (x ^ y) < 0 ? y : 0); }
  static int floorMod(long x, int y) { return (int) floorMod(x, (long) y); }
  static long floorMod(long x, long y) { return x % y + (x % y != 0 && (x ^ y) < 0 ? y : 0); }
  static int toIntExact(long x) {
    if ((int) x != x) throw new ArithmeticException();
    return (int) x;
  }
  static int addExact(int x, int y) { return toIntExact((long) x + y); }
  static int subtractExact(int x, int y) { return toIntExact((long) x - y); }
  static int multiplyExact(int x, int y) { return toIntExact((long) x * y); }
  static long addExact(long x, long y) {
    if (y > 0 ? x > Long.MAX_VALUE - y : x < Long.MIN_VALUE - y) throw new ArithmeticException();
    return x + y;
  }
  static long subtractExact(long x, long y) {
    if (y < 0 ? x > Long.MAX_VALUE + y : x < Long.MIN_VALUE + y) throw new ArithmeticException();
    return x - y;
  }
  static long multiplyExact(long x, long y) {
    if (y != 0 && (x * y / y != x || x == Long.MIN_VALUE && y == -1)) throw new ArithmeticException();
    return x * y;
  }
}

abstract class Boolean {
  static int compare(boolean x, boolean y) { return x == y ? 0 : x ? 1 : -1; }
}

abstract class Byte {
  static final byte MIN_VALUE = -128, MAX_VALUE = 127;
  static final int SIZE = 8, BYTES = 1;
  static int toUnsignedInt(byte x) { return x & 0xff; }
}

abstract class Short {
  static final short MIN_VALUE = -32768, MAX_VALUE = 32767;
  static final int SIZE = 16, BYTES = 2;
  static int toUnsignedInt(short x) { return x & 0xffff; }
}

abstract class Character {
  static final char MIN_VALUE = 0, MAX_VALUE = (char) -1;
  static final int SIZE = 16, BYTES = 2;
}

abstract class Integer {
  static final int MAX_VALUE = -1 >>> 1, MIN_VALUE = ~MAX_VALUE;
  static final int SIZE = 32, BYTES = 4;
  static int min(int x, int y) { return Math.min(x, y); }
  static int max(int x, int y) { return Math.max(x, y); }
  static int sum(int x, int y) { return x + y; }
  static int signum(int x) { return compare(x, 0); }
  static int compare(int x, int y) { return x < y ? -1 : x == y ? 0 : 1; }
  static int compareUnsigned(int x, int y) { return compare(x ^ MIN_VALUE, y ^ MIN_VALUE); }
  static long toUnsignedLong(int x) { return x & 2L * MAX_VALUE + 1; }
  static int divideUnsigned(int x, int y) { return (int) (toUnsignedLong(x) / toUnsignedLong(y)); }
  static int remainderUnsigned(int x, int y) { return (int) (toUnsignedLong(x) % toUnsignedLong(y)); }
  static int rotateLeft(int x, int count) { return x << count | x >>> -count; }
  static int rotateRight(int x, int count) { return x >>> count | x << -count; }
  static int lowestOneBit(int x) { return x & -x; }
  static int highestOneBit(int x) { return (int) Long.highestOneBit(toUnsignedLong(x)); }
  static int bitCount(int x) { return Long.bitCount(toUnsignedLong(x)); }
  static int numberOfTrailingZeros(int x) { return bitCount(~x & x - 1); }
  static int numberOfLeadingZeros(int x) { return bitCount(~(int) Long.smeared(toUnsignedLong(x))); }
}

abstract class Long {
  static final long MAX_VALUE = -1L >>> 1, MIN_VALUE = ~MAX_VALUE;
  static final int SIZE = 64, BYTES = 8;
  static long min(long x, long y) { return Math.min(x, y); }
  static long max(long x, long y) { return Math.max(x, y); }
  static long sum(long x, long y) { return x + y; }
  static int signum(long x) { return compare(x, 0); }
  static int compare(long x, long y) { return x < y ? -1 : x == y ? 0 : 1; }
  static int compareUnsigned(long x, long y) { return compare(x ^ MIN_VALUE, y ^ MIN_VALUE); }
  static long rotateLeft(long x, int count) { return x << count | x >>> -count; }
  static long rotateRight(long x, int count) { return x >>> count | x << -count; }
  static long lowestOneBit(long x) { return x & -x; }
  static long highestOneBit(long x) { return x & ~(smeared(x) >>> 1L); }
  static int numberOfTrailingZeros(long x) { return bitCount(~x & x - 1); }
  static int numberOfLeadingZeros(long x) { return bitCount(~smeared(x)); }
  // Adds neighbouring groups of bits, twice as wide each time.
  static int bitCount(long x) {
    x = (x & 0x5555555555555555L) + (x >>> 1L & 0x5555555555555555L);
    x = (x & 0x3333333333333333L) + (x >>> 2L & 0x3333333333333333L);
    x = (x & 0x0f0f0f0f0f0f0f0fL) + (x >>> 4L & 0x0f0f0f0f0f0f0f0fL);
    x += x >>> 8L;
    x += x >>> 16L;
    x += x >>> 32L;
    return (int) (x & 0x7fL);
  }
  // Sets every bit below the highest that is set.
  static long smeared(long x) {
    x |= x >>> 1L;
    x |= x >>> 2L;
    x |= x >>> 4L;
    x |= x >>> 8L;
    x |= x >>> 16L;
    return x | x >>> 32L;
  }
}
