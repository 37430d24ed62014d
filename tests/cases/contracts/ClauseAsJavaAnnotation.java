// expect: proved
// mentions: write it as JML
class ClauseAsJavaAnnotation {
  @interface Ensures { String value(); }
  @Ensures("false")
  public static void main(String[] args) {}
}
