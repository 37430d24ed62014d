package shapes;

/** What a Square is too. */
public class Rectangle {
  private final int width, height;
  Rectangle(int width, int height) { this.width = width; this.height = height; }
  public int area() { return width * height; }
}
