// expect: violated pre
class CallerPassesNull {
  static void take(/*@ non_null */ Object given) {}
  static void give() { take(null); }
}
