// expect: proved
// mentions: only with `--check overflow`
// mentions: read as a plain comment
class MarksThatAreNotChecked {
  //@ code_safe_math ensures true;
  static int next(int x) { return x + 1; }

  /*@ pur */ static void misspelt() {}
}
