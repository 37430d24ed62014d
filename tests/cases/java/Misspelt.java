// expect: error
// mentions: did you mean `total`

public class Misspelt {
  public static void main(String[] args) {
    int total = 0;
    totl++;
  }
}
