package java.lang;

public final class Math {
  public static final double PI = 3.141592653589793, E = 2.718281828459045;
  @Each(int, long)
  public static native $each abs($each x);
  @Each(int, long)
  public static native $each min($each x, $each y);
  @Each(int, long)
  public static native $each max($each x, $each y);
  @Each(sqrt, floor, ceil, rint, acos, asin, atan, cbrt, cos, cosh, exp, expm1, log, log10, log1p, sin, sinh, tan, tanh)
  public static native double $each(double x);
  @Each(atan2, hypot)
  public static native double $each(double x, double y);
  // As in C, which differs where `x` is 1 or -1.
  private static native double power(double x, double y);
  public static double pow(double x, double y) {
    if (y == 0) return 1;
    if (y != y || abs(x) == 1 && Double.isInfinite(y)) return Double.NaN;
    if (x != rint(x) || y != rint(y) || y < 0 || y > 64) return power(x, y);
    // A whole power of a whole number is exact if it fits the significand.
    double whole = 1;
    for (int n = (int) y; n > 0; n--) {
      whole *= x;
      if (x != 2 && abs(whole) >= 0x1p53) return power(x, y);
    }
    return whole;
  }
  public static double IEEEremainder(double x, double y) {
    double below = abs(x) % abs(y), above = abs(y) - below;
    double nearest = below > above || below == above && abs(x) % (2 * abs(y)) != below ? -above : below;
    return Double.bitsOf(x) < 0 ? -nearest : nearest;
  }
  @Each(float, double)
  public static $each copySign($each x, $each sign) {
    if (sign != sign) Native.usually("a NaN has the bits that x86-64 gives it");
    return $Wrapper.bitsOf(sign) < 0 ? -abs(x) : abs(x);
  }
  public static double nextUp(double x) { return x < Double.POSITIVE_INFINITY ? Double.longBitsToDouble(Double.bitsOf(x + 0) + (x < 0 ? -1 : 1)) : x; }
  public static float nextUp(float x) { return x < Float.POSITIVE_INFINITY ? Float.intBitsToFloat(Float.bitsOf(x + 0) + (x < 0 ? -1 : 1)) : x; }
  @Each(float, double)
  public static $each nextDown($each x) { return -nextUp(-x); }
  @Each(float, double)
  public static $each nextAfter($each x, double towards) { return x < towards ? nextUp(x) : x > towards ? nextDown(x) : x == towards ? ($each) towards : $Wrapper.NaN; }
  @Each(float, double)
  public static $each ulp($each x) {
    $each size = abs(x);
    return size < $Wrapper.MAX_VALUE ? nextUp(size) - size : size == $Wrapper.MAX_VALUE ? size - nextDown(size) : size;
  }
  @Each(float, double)
  public static native $each fma($each x, $each y, $each z);
  public static double abs(double x) { return Double.longBitsToDouble(Double.bitsOf(x) & Long.MAX_VALUE); }
  public static float abs(float x) { return x < 0 ? -x : x == 0 ? 0 : x; }
  public static double min(double x, double y) { return x < y || x != x || x == y && Double.bitsOf(x) < 0 ? x : y; }
  public static float min(float x, float y) { return (float) min((double) x, y); }
  @Each(float, double)
  public static $each max($each x, $each y) { return -min(-x, -y); }
  @Each(float, double)
  public static $each signum($each x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
  public static long round(double x) { return (long) (x - floor(x) >= 0.5 ? ceil(x) : floor(x)); }
  public static int round(float x) { return (int) (double) round((double) x); }
  public static int getExponent(double x) { return (int) (Double.bitsOf(x) >> 52 & 0x7ff) - 1023; }
  public static int getExponent(float x) { return (Float.bitsOf(x) >> 23 & 0xff) - 127; }
  public static double toRadians(double degrees) { return degrees * (PI / 180); }
  public static double toDegrees(double radians) { return radians * (180 / PI); }
  public static double random() { return Random.anyDouble(); }
  @Each(int, long)
  public static $each floorDiv($each x, $each y) { return x / y - (x % y != 0 && (x ^ y) < 0 ? 1 : 0); }
  public static long floorDiv(long x, int y) { return floorDiv(x, (long) y); }
  @Each(int, long)
  public static $each floorMod($each x, $each y) { return x % y + (x % y != 0 && (x ^ y) < 0 ? y : 0); }
  public static int floorMod(long x, int y) { return (int) floorMod(x, (long) y); }
  public static int toIntExact(long x) {
    overflowsIf((int) x != x);
    return (int) x;
  }
  public static int addExact(int x, int y) { return toIntExact((long) x + y); }
  public static int subtractExact(int x, int y) { return toIntExact((long) x - y); }
  public static int multiplyExact(int x, int y) { return toIntExact((long) x * y); }
  public static long addExact(long x, long y) {
    overflowsIf(y > 0 ? x > Long.MAX_VALUE - y : x < Long.MIN_VALUE - y);
    return x + y;
  }
  public static long subtractExact(long x, long y) {
    overflowsIf(y < 0 ? x > Long.MAX_VALUE + y : x < Long.MIN_VALUE + y);
    return x - y;
  }
  public static long multiplyExact(long x, int y) { return multiplyExact(x, (long) y); }
  public static long multiplyExact(long x, long y) {
    overflowsIf(y != 0 && (x * y / y != x || x == Long.MIN_VALUE && y == -1));
    return x * y;
  }
  @Each(int, long)
  public static $each incrementExact($each x) { return addExact(x, 1); }
  @Each(int, long)
  public static $each decrementExact($each x) { return subtractExact(x, 1); }
  @Each(int, long)
  public static $each negateExact($each x) { return subtractExact(0, x); }
  @Each(int, long)
  public static $each absExact($each x) { return x < 0 ? negateExact(x) : x; }
  private static void overflowsIf(boolean overflows) {
    if (overflows) throw new ArithmeticException(String.ofException());
  }
}

public final class StrictMath {
  public static final double PI = Math.PI, E = Math.E;
  @Each(int, long, float, double)
  public static $each abs($each x) { return Math.abs(x); }
  @Each(int, long, float, double)
  public static $each min($each x, $each y) { return Math.min(x, y); }
  @Each(int, long, float, double)
  public static $each max($each x, $each y) { return Math.max(x, y); }
  @Each(sqrt, floor, ceil, rint)
  public static double $each(double x) { return Math.$each(x); }
  public static long round(double x) { return Math.round(x); }
  public static int round(float x) { return Math.round(x); }
  @Each(float, double)
  public static int getExponent($each x) { return Math.getExponent(x); }
}
