// expect: error
// mentions: inherits from itself

public class CyclicClasses {
  class A extends B {}
  class B extends A {}
}
