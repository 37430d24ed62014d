// expect: violated post

public class ExactContract {
  static int next(int x) {
    @post { rv == x + 1 }
    return x + 1;
  }
}
