// args: --no-assume simple-inputs --entry f
// expect: error
// mentions: arbitrary `LinkedInputIsRefused`

public class LinkedInputIsRefused {
  LinkedInputIsRefused next;
  boolean f() { return next == null; }
}
