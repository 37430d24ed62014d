// expect: proved

public class InnerClasses {
  int count;
  class Once { void step() { count++; } }
  class Twice extends Once { void step() { super.step(); InnerClasses.this.count++; } }

  public static void main(String[] args) {
    InnerClasses counter = new InnerClasses();
    counter.new Twice().step();
    assert counter.count == 2;
  }
}
