package java.util.function;

public interface Supplier<T> { T get(); }
public interface BooleanSupplier { boolean getAsBoolean(); }

public interface Consumer<T> {
  void accept(T value);
  default Consumer<T> andThen(Consumer<? super T> after) {
    Objects.requireNonNull(after);
    return value -> { accept(value); after.accept(value); };
  }
}

public interface BiConsumer<T, U> { void accept(T first, U second); }

public interface Function<T, R> {
  R apply(T value);
  static <T> Function<T, T> identity() { return value -> value; }
  default <V> Function<V, R> compose(Function<? super V, ? extends T> before) {
    Objects.requireNonNull(before);
    return value -> apply(before.apply(value));
  }
  default <V> Function<T, V> andThen(Function<? super R, ? extends V> after) {
    Objects.requireNonNull(after);
    return value -> after.apply(apply(value));
  }
}

public interface BiFunction<T, U, R> {
  R apply(T first, U second);
  default <V> BiFunction<T, U, V> andThen(Function<? super R, ? extends V> after) {
    Objects.requireNonNull(after);
    return (first, second) -> after.apply(apply(first, second));
  }
}

public interface UnaryOperator<T> extends Function<T, T> {
  static <T> UnaryOperator<T> identity() { return value -> value; }
}

public interface BinaryOperator<T> extends BiFunction<T, T, T> {}

public interface Predicate<T> {
  boolean test(T value);
  default Predicate<T> negate() { return value -> !test(value); }
  static <T> Predicate<T> not(Predicate<? super T> predicate) { return (Predicate<T>) predicate.negate(); }
  default Predicate<T> and(Predicate<? super T> other) {
    Objects.requireNonNull(other);
    return value -> test(value) && other.test(value);
  }
  default Predicate<T> or(Predicate<? super T> other) {
    Objects.requireNonNull(other);
    return value -> test(value) || other.test(value);
  }
}

public interface BiPredicate<T, U> { boolean test(T first, U second); }

@Each(int, long, double)
public interface $TypeSupplier { $type getAs$Type(); }
@Each(int, long, double)
public interface $TypeConsumer { void accept($type value); }
@Each(int, long, double)
public interface $TypeFunction<R> { R apply($type value); }
@Each(int, long, double)
public interface $TypeUnaryOperator { $type applyAs$Type($type value); }
@Each(int, long, double)
public interface $TypeBinaryOperator { $type applyAs$Type($type first, $type second); }
@Each(int, long, double)
public interface To$TypeFunction<T> { $type applyAs$Type(T value); }
@Each(int, long, double)
public interface To$TypeBiFunction<T, U> { $type applyAs$Type(T first, U second); }
@Each(int, long, double)
public interface Obj$TypeConsumer<T> { void accept(T first, $type second); }
@Each(long, double)
public interface IntTo$TypeFunction { $type applyAs$Type(int value); }
@Each(int, double)
public interface LongTo$TypeFunction { $type applyAs$Type(long value); }
@Each(int, long)
public interface DoubleTo$TypeFunction { $type applyAs$Type(double value); }

@Each(int, long, double)
public interface $TypePredicate {
  boolean test($type value);
  default $TypePredicate negate() { return value -> !test(value); }
}
