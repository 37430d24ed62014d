// expect: proved
// mentions: never calls this `finalize`

public class Finaliser {
  protected void finalize() { assert false; }

  public static void main(String[] args) {
    new Finaliser();
  }
}
