package java.util;

public interface Comparator<T> {
  int compare(T first, T second);
  default Comparator<T> reversed() { return (first, second) -> compare(second, first); }
  default Comparator<T> thenComparing(Comparator<? super T> next) {
    Objects.requireNonNull(next);
    return (first, second) -> {
      int order = compare(first, second);
      return order != 0 ? order : next.compare(first, second);
    };
  }
  default <U extends Comparable<? super U>> Comparator<T> thenComparing(Function<? super T, ? extends U> key) { return thenComparing(Comparator.<T, U>comparing(key)); }
  default <U> Comparator<T> thenComparing(Function<? super T, ? extends U> key, Comparator<? super U> order) { return thenComparing(Comparator.<T, U>comparing(key, order)); }
  @Each(int, long, double)
  default Comparator<T> thenComparing$Each(To$EachFunction<? super T> key) { return thenComparing(Comparator.<T>comparing$Each(key)); }
  static <T extends Comparable<? super T>> Comparator<T> naturalOrder() { return (first, second) -> first.compareTo(second); }
  static <T extends Comparable<? super T>> Comparator<T> reverseOrder() { return (first, second) -> second.compareTo(first); }
  static <T, U extends Comparable<? super U>> Comparator<T> comparing(Function<? super T, ? extends U> key) {
    Objects.requireNonNull(key);
    return (first, second) -> key.apply(first).compareTo(key.apply(second));
  }
  static <T, U> Comparator<T> comparing(Function<? super T, ? extends U> key, Comparator<? super U> order) {
    Objects.requireNonNull(key);
    Objects.requireNonNull(order);
    return (first, second) -> order.compare(key.apply(first), key.apply(second));
  }
  @Each(int, long, double)
  static <T> Comparator<T> comparing$Each(To$EachFunction<? super T> key) {
    Objects.requireNonNull(key);
    return (first, second) -> $Wrapper.compare(key.applyAs$Each(first), key.applyAs$Each(second));
  }
  static <T> Comparator<T> nullsFirst(Comparator<? super T> order) { return Order.withNulls(order, -1); }
  static <T> Comparator<T> nullsLast(Comparator<? super T> order) { return Order.withNulls(order, 1); }
}

// Comparison by a comparator, or by the natural order where that is null.
final class Order {
  static int compare(Comparator order, Object first, Object second) {
    return order == null ? ((Comparable) first).compareTo(second) : order.compare(first, second);
  }
  // Likewise, where the JDK would compare other pairs.
  static int trusted(Comparator order, Object first, Object second) {
    if (order == null) first.noteOrder();
    else ((Object) order).noteOrder();
    return compare(order, first, second);
  }
  static <T> Comparator<T> withNulls(Comparator<? super T> order, int place) {
    return (first, second) -> first == null ? (second == null ? 0 : place) : second == null ? -place : order == null ? 0 : order.compare(first, second);
  }
}
