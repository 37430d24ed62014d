// expect: violated post
public class Tickets {
  static int issued = 0;

  //@ ensures \result == 0;
  static int next() { return issued++; }
}
