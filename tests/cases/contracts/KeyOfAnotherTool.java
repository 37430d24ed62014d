// expect: proved
// mentions: its key is for another tool
class KeyOfAnotherTool {
  //@ requires true;
  //+RAC@ ensures \result > 0;
  static int same(int n) { return n; }
}
