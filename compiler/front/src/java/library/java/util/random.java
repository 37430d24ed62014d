package java.util;

// With a seed it is the generator that the JDK specifies. Without one, each number is an input.
public class Random {
  private static final long MULTIPLIER = 0x5DEECE66DL, MASK = (1L << 48) - 1;
  private boolean hasSeed;
  private long seed;
  public Random() {}
  public Random(long seed) { setSeed(seed); }
  public void setSeed(long seed) {
    this.seed = (seed ^ MULTIPLIER) & MASK;
    hasSeed = true;
  }
  private int bits(int count) {
    seed = seed * MULTIPLIER + 11 & MASK;
    return (int) (seed >>> 48 - count);
  }
  static double anyDouble() { return (Native.anyLong("nextDouble()") & (1L << 53) - 1) * 0x1p-53; }
  public boolean nextBoolean() { return hasSeed ? bits(1) != 0 : Native.anyBoolean("nextBoolean()"); }
  public int nextInt() { return hasSeed ? bits(32) : Native.anyInt("nextInt()"); }
  public long nextLong() { return hasSeed ? ((long) bits(32) << 32) + bits(32) : Native.anyLong("nextLong()"); }
  public float nextFloat() { return (hasSeed ? bits(24) : Native.anyInt("nextFloat()") & (1 << 24) - 1) * 0x1p-24f; }
  public double nextDouble() { return hasSeed ? (((long) bits(26) << 27) + bits(27)) * 0x1p-53 : anyDouble(); }
  public int nextInt(int bound) {
    if (bound <= 0) throw new IllegalArgumentException("bound must be positive");
    if (!hasSeed) return between(0, bound);
    if ((bound & -bound) == bound) return (int) ((long) bound * bits(31) >> 31);
    // The last run of `bound` values is cut short, and so is drawn again.
    int drawn = bits(31);
    while (drawn - drawn % bound + bound - 1 < 0) drawn = bits(31);
    return drawn % bound;
  }
  public int nextInt(int least, int bound) {
    if (least >= bound) throw new IllegalArgumentException("bound must be greater than origin");
    if (hasSeed) Native.refuse("`Random.nextInt` with two bounds and a seed");
    return between(least, bound);
  }
  public long nextLong(long bound) { return nextLong(0, bound); }
  public long nextLong(long least, long bound) {
    if (least >= bound) throw new IllegalArgumentException(String.ofException());
    if (hasSeed) Native.refuse("`Random.nextLong` with a bound and a seed");
    long value = nextLong();
    Verifier.assume(least <= value && value < bound);
    return value;
  }
  public void nextBytes(byte[] bytes) {
    for (int i = 0, word = 0; i < bytes.length; i++) bytes[i] = (byte) (word = i % 4 == 0 ? nextInt() : word >> 8);
  }
  private static int between(int least, int bound) {
    int value = Native.anyInt("nextInt()");
    Verifier.assume(least <= value && value < bound);
    return value;
  }
}

package java.util.concurrent;

public final class ThreadLocalRandom extends Random {
  private static final ThreadLocalRandom ONLY = new ThreadLocalRandom();
  private ThreadLocalRandom() {}
  public static ThreadLocalRandom current() { return ONLY; }
  public void setSeed(long seed) { throw new UnsupportedOperationException(); }
}

public interface Callable<V> { V call(); }

package java.security;

public class SecureRandom extends Random {
  public SecureRandom() {}
  public void setSeed(long seed) {}
}
