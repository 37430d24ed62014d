// args: --entry check
// expect: error
// mentions: arbitrary `LinkedEntry`

public class LinkedEntry {
  LinkedEntry next;
  void check() { assert next != this; }
}
