// expect: proved
// mentions: runs start in `Answer.get`
class Answer {
  static int get() { return 42; }
}
