// expect: violated post
public class HalfOfAnInput {
  static float half(float x) {
    @pre { x > 0 }
    @post { rv > 0 }
    return x / 2;
  }
}
