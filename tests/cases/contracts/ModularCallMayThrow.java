// expect: violated exception
// args: --modular
class ModularCallMayThrow {
  //@ ensures v >= 0; signals_only IllegalArgumentException; assignable \nothing;
  static void pass(int v) { if (v < 0) throw new IllegalArgumentException(); }
  public static void main(String[] args) { pass(-1); }
}
