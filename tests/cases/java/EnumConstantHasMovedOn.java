// args: --no-assume fresh-globals --entry f
// expect: violated assert

public class EnumConstantHasMovedOn {
  enum Lamp {
    RED;
    private boolean isOn;
    void f() { assert !isOn; isOn = true; }
  }
}
