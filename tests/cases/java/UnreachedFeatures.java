// expect: proved
import org.sosy_lab.sv_benchmarks.Verifier;
import java.util.*;
import missing.Library;

public class UnreachedFeatures {
  static float scale = 1.5f;
  static class Box<T> { T content; int size; }
  static double half(double x) { return x / 2; }

  public static void main(String[] args) {
    double ratio = 0.5;
    if (Verifier.nondetByte() > 200) {
      List<String> names = new ArrayList<>();
      for (String name : names) new Thread(() -> System.out.println(name.length() * ratio)).start();
    }
    assert new Box<String>().size == 0;
  }
}
