// expect: error
public class BoxAsAnotherClass {
  public static void main(String[] args) {
    Object thing = "text";
    BoxAsAnotherClass same = (Integer) thing;
  }
}
