// The part of Java's library that psqc models. A member that is missing or native is refused where
// a run reaches it, unless library.rs has it built in. An overloaded method is here with all its
// numeric forms or not at all. `T` is the element type of the first argument.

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
  static final double PI = 3.141592653589793, E = 2.718281828459045;
  static native double sqrt(double x);
  static native double floor(double x);
  static native double ceil(double x);
  static native double rint(double x);
  static double abs(double x) { return Double.longBitsToDouble(Double.bitsOf(x) & Long.MAX_VALUE); }
  static float abs(float x) { return x < 0 ? -x : x == 0 ? 0 : x; }
  static double min(double x, double y) { return x < y || x != x || x == y && Double.bitsOf(x) < 0 ? x : y; }
  static float min(float x, float y) { return (float) min((double) x, y); }
  static double max(double x, double y) { return -min(-x, -y); }
  static float max(float x, float y) { return -min(-x, -y); }
  static double signum(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
  static float signum(float x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
  static long round(double x) { return (long) (x - floor(x) >= 0.5 ? ceil(x) : floor(x)); }
  static int round(float x) { return (int) (double) round((double) x); }
  static double toRadians(double degrees) { return degrees * (PI / 180); }
  static double toDegrees(double radians) { return radians * (180 / PI); }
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

// Java leaves the bits of a NaN open, so `doubleToRawLongBits` is missing.
abstract class Double {
  static final double MAX_VALUE = 0x1.fffffffffffffp1023, MIN_VALUE = 0x1p-1074, MIN_NORMAL = 0x1p-1022;
  static final double POSITIVE_INFINITY = 1 / 0.0, NEGATIVE_INFINITY = -1 / 0.0, NaN = 0 / 0.0;
  static final int SIZE = 64, BYTES = 8;
  native boolean isNaN();
  native boolean isInfinite();
  static boolean isNaN(double x) { return x != x; }
  static boolean isInfinite(double x) { return Math.abs(x) == POSITIVE_INFINITY; }
  static boolean isFinite(double x) { return Math.abs(x) <= MAX_VALUE; }
  static double min(double x, double y) { return Math.min(x, y); }
  static double max(double x, double y) { return Math.max(x, y); }
  static double sum(double x, double y) { return x + y; }
  static native double longBitsToDouble(long bits);
  static native long bitsOf(double x);
  static long doubleToLongBits(double x) { return x != x ? 0x7ff8000000000000L : bitsOf(x); }
  static int compare(double x, double y) {
    return x < y ? -1 : x > y ? 1 : Long.compare(doubleToLongBits(x), doubleToLongBits(y));
  }
}

abstract class Float {
  static final float MAX_VALUE = 0x1.fffffep127f, MIN_VALUE = 0x1p-149f, MIN_NORMAL = 0x1p-126f;
  static final float POSITIVE_INFINITY = 1 / 0f, NEGATIVE_INFINITY = -1 / 0f, NaN = 0 / 0f;
  static final int SIZE = 32, BYTES = 4;
  native boolean isNaN();
  native boolean isInfinite();
  static boolean isNaN(float x) { return x != x; }
  static boolean isInfinite(float x) { return Double.isInfinite(x); }
  static boolean isFinite(float x) { return Double.isFinite(x); }
  static float min(float x, float y) { return Math.min(x, y); }
  static float max(float x, float y) { return Math.max(x, y); }
  static float sum(float x, float y) { return x + y; }
  static native float intBitsToFloat(int bits);
  static native int bitsOf(float x);
  static int floatToIntBits(float x) { return x != x ? 0x7fc00000 : bitsOf(x); }
  static int compare(float x, float y) { return Double.compare(x, y); }
}
