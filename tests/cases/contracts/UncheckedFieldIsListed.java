// expect: proved
// mentions: leaves `items` not null
class UncheckedFieldIsListed {
  int[] items;
  //@ ensures \result >= 0;
  int size() { return items.length; }
}
