// expect: proved

public class Finally {
  static int steps;
  static int swallowed() { try { return 1 / steps; } finally { return 2; } }
  static int kept() { try { return ++steps; } finally { steps = 5; } }

  public static void main(String[] args) {
    assert swallowed() == 2 && kept() == 1 && steps == 5;
    outer:
    for (int i = 0; i < 3; i++) {
      try { if (i == 1) break outer; continue; } finally { steps++; }
    }
    assert steps == 7;
  }
}
