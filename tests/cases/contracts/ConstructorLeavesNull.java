// expect: violated post
class ConstructorLeavesNull {
  int[] items;
  //@ ensures true;
  ConstructorLeavesNull() {}
}
