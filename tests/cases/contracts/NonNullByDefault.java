// expect: violated post
class NonNullByDefault {
  /*@ non_null_by_default */ static class Source {
    Object next() { return null; }
  }
}
