// expect: error
// mentions: nothing to verify
class Answer {
  static int get() { return 42; }
}
