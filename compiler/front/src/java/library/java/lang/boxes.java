// The boxes of truth values and of numbers.
package java.lang;

public final class Boolean implements Comparable<Boolean> {
  public static final Boolean TRUE = new Boolean(true), FALSE = new Boolean(false);
  final boolean value;
  private final boolean isShared;
  public Boolean(boolean value) { this.value = value; }
  public Boolean(String text) { this(parseBoolean(text)); }
  public static Boolean valueOf(boolean value) { return value ? TRUE : FALSE; }
  public static Boolean valueOf(String text) { return parseBoolean(text); }
  public static boolean parseBoolean(String text) { return "true".equalsIgnoreCase(text); }
  public boolean booleanValue() { return value; }
  public static int compare(boolean x, boolean y) { return x == y ? 0 : x ? 1 : -1; }
  public int compareTo(Boolean other) { return compare(value, other.value); }
  public boolean equals(Object other) { return other instanceof Boolean that && value == that.value; }
  public static int hashCode(boolean value) { return value ? 1231 : 1237; }
  public int hashCode() { return hashCode(value); }
  public static String toString(boolean value) { return value ? "true" : "false"; }
  public String toString() { return toString(value); }
  public static boolean logicalAnd(boolean x, boolean y) { return x && y; }
  public static boolean logicalOr(boolean x, boolean y) { return x || y; }
  public static boolean logicalXor(boolean x, boolean y) { return x ^ y; }
  boolean isCached() { return isShared || this == TRUE || this == FALSE; }
  void noteOrder() {}
}

@Overridable public abstract class Number {
  @Each(int, long, float, double)
  public abstract $each $eachValue();
  @Each(byte, short)
  public $each $eachValue() { return ($each) intValue(); }
}

// What the boxes of numbers share.
@Each(byte, short, int, long, float, double)
abstract class $BoxBase extends Number implements Comparable<$Box> {
  @Each(int, long, float, double)
  public $each $eachValue() { return ($each) value(); }
  public int compareTo($Box other) { return $Box.compare(value(), other.value); }
  public boolean equals(Object other) { return other instanceof $Box that && $Box.compare(value(), that.value) == 0; }
  public int hashCode() { return $Box.hashCode(value()); }
  public String toString() { return $Box.toString(value()); }
  int hashForSearch() { return 0; }
  int hashForOrder(int hashForSearch) { return hashCode(); }
  void noteOrder() {}
  private $type value() { return (($Box) this).value; }
}

@Each(byte, short)
public final class $Box extends $BoxBase {
  public static final int BYTES = "$type" == "byte" ? 1 : 2, SIZE = 8 * BYTES;
  public static final $type MIN_VALUE = -1 << SIZE - 1, MAX_VALUE = ~MIN_VALUE;
  final $type value;
  private boolean isShared;
  public $Box($type value) { this.value = value; }
  public $Box(String text) { this(parse$Box(text)); }
  public static $Box valueOf($type value) {
    $Box box = new $Box(value);
    box.isShared = true;
    return box;
  }
  public static $Box valueOf(String text) { return parse$Box(text); }
  public static $Box valueOf(String text, int radix) { return parse$Box(text, radix); }
  public static $type parse$Box(String text) { return parse$Box(text, 10); }
  public static $type parse$Box(String text, int radix) { return ($type) IntNumeral.parse(text, radix, MIN_VALUE); }
  public static int compare($type x, $type y) { return x - y; }
  public static int hashCode($type value) { return value; }
  public static String toString($type value) { return Integer.toString(value); }
  public static int toUnsignedInt($type x) { return x & (1 << SIZE) - 1; }
  public static long toUnsignedLong($type x) { return toUnsignedInt(x); }
  public static $type reverseBytes($type x) { return ($type) (Integer.reverseBytes(x) >> 32 - SIZE); }
  boolean isCached() { return isShared && -128 <= value && value <= 127; }
}

// What `Integer` and `Long` share.
@Each(int, long)
abstract class $BoxBits extends $BoxBase {
  public static $Box valueOf(String text) { return $TypeNumeral.parse(text, 10, $Box.MIN_VALUE); }
  public static $Box valueOf(String text, int radix) { return $TypeNumeral.parse(text, radix, $Box.MIN_VALUE); }
  public static $type parse$Type(String text) { return parse$Type(text, 10); }
  public static $type parse$Type(String text, int radix) { return $TypeNumeral.parse(text, radix, $Box.MIN_VALUE); }
  public static $type parseUnsigned$Type(String text) { return parseUnsigned$Type(text, 10); }
  public static $type parseUnsigned$Type(String text, int radix) { return $TypeNumeral.parseUnsigned(text, radix); }
  public static String toString($type x) { return toString(x, 10); }
  public static String toString($type x, int radix) { return String.numeral(x < 0, x < 0 ? -x : x, radix); }
  public static String toUnsignedString($type x) { return toUnsignedString(x, 10); }
  public static String toUnsignedString($type x, int radix) { return String.numeral(false, x, radix); }
  public static String toBinaryString($type x) { return toUnsignedString(x, 2); }
  public static String toOctalString($type x) { return toUnsignedString(x, 8); }
  public static String toHexString($type x) { return toUnsignedString(x, 16); }
  public static $type min($type x, $type y) { return Math.min(x, y); }
  public static $type max($type x, $type y) { return Math.max(x, y); }
  public static $type sum($type x, $type y) { return x + y; }
  public static int signum($type x) { return compare(x, 0); }
  public static int compare($type x, $type y) { return x < y ? -1 : x == y ? 0 : 1; }
  public static int compareUnsigned($type x, $type y) { return compare(x ^ $Box.MIN_VALUE, y ^ $Box.MIN_VALUE); }
  public static $type divideUnsigned($type x, $type y) {
    if (y < 0) return compareUnsigned(x, y) < 0 ? 0 : 1;
    $type low = (x >>> 1) / y << 1;
    return compareUnsigned(x - low * y, y) < 0 ? low : low + 1;
  }
  public static $type remainderUnsigned($type x, $type y) { return x - divideUnsigned(x, y) * y; }
  public static $type rotateLeft($type x, int count) { return x << count | x >>> -count; }
  public static $type rotateRight($type x, int count) { return x >>> count | x << -count; }
  public static $type lowestOneBit($type x) { return x & -x; }
  public static int numberOfTrailingZeros($type x) { return $Box.bitCount(~x & x - 1); }
}

public final class Integer extends IntegerBits {
  public static final int MAX_VALUE = -1 >>> 1, MIN_VALUE = ~MAX_VALUE, SIZE = 32, BYTES = 4;
  final int value;
  private boolean isShared;
  public Integer(int value) { this.value = value; }
  public Integer(String text) { this(parseInt(text)); }
  public static Integer valueOf(int value) {
    Integer box = new Integer(value);
    box.isShared = true;
    return box;
  }
  public static int hashCode(int value) { return value; }
  public static long toUnsignedLong(int x) { return x & 2L * MAX_VALUE + 1; }
  public static int highestOneBit(int x) { return (int) Long.highestOneBit(toUnsignedLong(x)); }
  public static int bitCount(int x) { return Long.bitCount(toUnsignedLong(x)); }
  public static int numberOfLeadingZeros(int x) { return bitCount(~(int) Long.smeared(toUnsignedLong(x))); }
  public static int reverse(int x) { return (int) (Long.reverse(x) >> 32); }
  public static int reverseBytes(int x) { return (int) (Long.reverseBytes(x) >> 32); }
  boolean isCached() { return isShared && -128 <= value && value <= 127; }
}

public final class Long extends LongBits {
  public static final long MAX_VALUE = -1L >>> 1, MIN_VALUE = ~MAX_VALUE;
  public static final int SIZE = 64, BYTES = 8;
  final long value;
  private boolean isShared;
  public Long(long value) { this.value = value; }
  public Long(String text) { this(parseLong(text)); }
  public static Long valueOf(long value) {
    Long box = new Long(value);
    box.isShared = true;
    return box;
  }
  public static int hashCode(long value) { return (int) (value ^ value >>> 32L); }
  public static long highestOneBit(long x) { return x & ~(smeared(x) >>> 1L); }
  public static int numberOfLeadingZeros(long x) { return bitCount(~smeared(x)); }
  // Adds neighbouring groups of bits, twice as wide each time.
  public static int bitCount(long x) {
    x = (x & 0x5555555555555555L) + (x >>> 1L & 0x5555555555555555L);
    x = (x & 0x3333333333333333L) + (x >>> 2L & 0x3333333333333333L);
    x = (x & 0x0f0f0f0f0f0f0f0fL) + (x >>> 4L & 0x0f0f0f0f0f0f0f0fL);
    x += x >>> 8L;
    x += x >>> 16L;
    x += x >>> 32L;
    return (int) (x & 0x7fL);
  }
  public static long reverse(long x) {
    return reverseBytes(swapped(swapped(swapped(x, 1, 0x5555555555555555L), 2, 0x3333333333333333L), 4, 0x0f0f0f0f0f0f0f0fL));
  }
  public static long reverseBytes(long x) { return rotateLeft(swapped(swapped(x, 8, 0x00ff00ff00ff00ffL), 16, 0x0000ffff0000ffffL), 32); }
  private static long swapped(long x, int width, long low) { return (x & low) << width | x >>> width & low; }
  // Sets every bit below the highest that is set.
  static long smeared(long x) {
    x |= x >>> 1L;
    x |= x >>> 2L;
    x |= x >>> 4L;
    x |= x >>> 8L;
    x |= x >>> 16L;
    return x | x >>> 32L;
  }
  boolean isCached() { return isShared && -128 <= value && value <= 127; }
}

// What `Float` and `Double` share.
@Each(float, double)
abstract class $BoxReal extends $BoxBase {
  public static final $type POSITIVE_INFINITY = 1 / 0f, NEGATIVE_INFINITY = -1 / 0f, NaN = 0 / 0f;
  public static $Box valueOf($type value) { return new $Box(value); }
  public static $Box valueOf(String text) { return parse$Box(text); }
  public static $type parse$Box(String text) { return ($type) Decimal.parse(text, $Box.SIZE == 32); }
  public static String toString($type x) { return String.composed(text -> Decimal.write(text, x, $Box.SIZE == 32)); }
  public static boolean isNaN($type x) { return x != x; }
  public static boolean isInfinite($type x) { return Math.abs(x) == POSITIVE_INFINITY; }
  public static boolean isFinite($type x) { return Math.abs(x) <= $Box.MAX_VALUE; }
  public boolean isNaN() { return isNaN($typeValue()); }
  public boolean isInfinite() { return isInfinite($typeValue()); }
  public static $type min($type x, $type y) { return Math.min(x, y); }
  public static $type max($type x, $type y) { return Math.max(x, y); }
  public static $type sum($type x, $type y) { return x + y; }
  public static int compare($type x, $type y) {
    return x < y ? -1 : x > y ? 1 : Long.compare(Double.doubleToLongBits(x), Double.doubleToLongBits(y));
  }
}

public final class Double extends DoubleReal {
  public static final double MAX_VALUE = 0x1.fffffffffffffp1023, MIN_VALUE = 0x1p-1074, MIN_NORMAL = 0x1p-1022;
  public static final int SIZE = 64, BYTES = 8, MAX_EXPONENT = 1023, MIN_EXPONENT = -1022;
  final double value;
  public Double(double value) { this.value = value; }
  public Double(String text) { this(parseDouble(text)); }
  public static native double longBitsToDouble(long bits);
  static native long bitsOf(double x);
  static native double nearest(long first, long others, long exponent, long radix);
  public static long doubleToLongBits(double x) { return x != x ? 0x7ff8000000000000L : bitsOf(x); }
  public static long doubleToRawLongBits(double x) {
    Native.usually("a NaN has the bits that x86-64 gives it");
    return bitsOf(x);
  }
  public static int hashCode(double value) { return Long.hashCode(doubleToLongBits(value)); }
}

public final class Float extends FloatReal {
  public static final float MAX_VALUE = 0x1.fffffep127f, MIN_VALUE = 0x1p-149f, MIN_NORMAL = 0x1p-126f;
  public static final int SIZE = 32, BYTES = 4, MAX_EXPONENT = 127, MIN_EXPONENT = -126;
  final float value;
  public Float(float value) { this.value = value; }
  public Float(double value) { this((float) value); }
  public Float(String text) { this(parseFloat(text)); }
  public static native float intBitsToFloat(int bits);
  static native int bitsOf(float x);
  static native float nearest(long first, long others, long exponent, long radix);
  public static int floatToIntBits(float x) { return x != x ? 0x7fc00000 : bitsOf(x); }
  public static int floatToRawIntBits(float x) {
    Native.usually("a NaN has the bits that x86-64 gives it");
    return bitsOf(x);
  }
  public static int hashCode(float value) { return floatToIntBits(value); }
}
