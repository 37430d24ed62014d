// SV-COMP's inputs.
package org.sosy_lab.sv_benchmarks;

public final class Verifier {
  public static native void assume(boolean condition);
  @Each(boolean, byte, short, char, int, long, float, double)
  public static native $each nondet$Each();
  public static String nondetString() {
    int length = Native.anyInt("nondetString().length");
    assume(length >= 0);
    String text = Native.blank();
    text.setArbitrary(length);
    return text;
  }
  public static <T> T nondetObject(Class<T> type, ObjectFactory<T> factory) { return factory.createObject(); }
}

public interface ObjectFactory<T> { T createObject(); }
