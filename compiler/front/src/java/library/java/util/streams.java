// Sequential streams. Each stage pulls one element at a time from the one before it, so that the
// program's functions run in the same order as in the JDK.
package java.util.stream;

abstract class Stage implements AutoCloseable {
  private boolean isUsed;
  // Makes the next element the current one, and says whether there was one.
  abstract boolean advance();
  // How many elements it has if that is known without running it, and otherwise -1.
  long size() { return -1; }
  // Starts a further stage, or the end of the pipeline, which needs `function`.
  void use(Object function) {
    Objects.requireNonNull(function);
    if (isUsed) throw new IllegalStateException("stream has already been operated upon or closed");
    isUsed = true;
  }
  public void close() { isUsed = true; }
  public long count() {
    use(this);
    Native.usually("`count` does not run a stream whose size is known");
    long count = size();
    if (count < 0) for (count = 0; advance(); ) count++;
    return count;
  }
  static long checked(long count) {
    if (count < 0) throw new IllegalArgumentException(Long.toString(count));
    return count;
  }
}

public abstract class Stream<T> extends Stage {
  T current;
  boolean give(T element) {
    current = element;
    return true;
  }
  static <T> Stream<T> over(Collection<T> all) {
    return new Stream<T>() {
      Iterator<T> each;
      long size() { return all.size(); }
      boolean advance() {
        if (each == null) each = all.iterator();
        return each.hasNext() && give(each.next());
      }
    };
  }
  public static <T> Stream<T> empty() { return over(Collections.<T>emptyList()); }
  public static <T> Stream<T> of(T element) { return over(Collections.singletonList(element)); }
  public static <T> Stream<T> of(T... elements) { return Arrays.stream(elements); }
  public static <T> Stream<T> ofNullable(T element) { return over(Collections.nCopies(element == null ? 0 : 1, element)); }
  public static <T> Stream<T> generate(Supplier<? extends T> next) {
    Objects.requireNonNull(next);
    return new Stream<T>() { boolean advance() { return give(next.get()); } };
  }
  public static <T> Stream<T> iterate(T first, UnaryOperator<T> next) { return iterate(first, element -> true, next); }
  public static <T> Stream<T> iterate(T first, Predicate<? super T> goesOn, UnaryOperator<T> next) {
    Objects.requireNonNull(goesOn);
    Objects.requireNonNull(next);
    return new Stream<T>() {
      boolean hasStarted;
      boolean advance() {
        give(hasStarted ? next.apply(current) : first);
        return (hasStarted = true) && goesOn.test(current);
      }
    };
  }
  public static <T> Stream<T> concat(Stream<? extends T> first, Stream<? extends T> second) {
    first.use(second);
    second.use(first);
    return new Stream<T>() {
      boolean isPast;
      long size() { return first.size() < 0 || second.size() < 0 ? -1 : first.size() + second.size(); }
      boolean advance() { return !isPast && first.advance() ? give(first.current) : (isPast = true) && second.advance() && give(second.current); }
    };
  }

  public Stream<T> sequential() { return this; }
  public <R> Stream<R> map(Function<? super T, ? extends R> change) {
    use(change);
    return new Stream<R>() {
      long size() { return Stream.this.size(); }
      boolean advance() { return Stream.this.advance() && give(change.apply(Stream.this.current)); }
    };
  }
  @Each(int, long, double)
  public $EachStream mapTo$Each(To$EachFunction<? super T> change) {
    use(change);
    return new $EachStream() {
      long size() { return Stream.this.size(); }
      boolean advance() { return Stream.this.advance() && give(change.applyAs$Each(Stream.this.current)); }
    };
  }
  public Stream<T> peek(Consumer<? super T> action) {
    Objects.requireNonNull(action);
    return map(element -> { action.accept(element); return element; });
  }
  public Stream<T> filter(Predicate<? super T> test) {
    use(test);
    return new Stream<T>() {
      boolean advance() {
        while (Stream.this.advance()) if (test.test(Stream.this.current)) return give(Stream.this.current);
        return false;
      }
    };
  }
  public Stream<T> distinct() { return filter(new LinkedHashSet<T>()::add); }
  public Stream<T> takeWhile(Predicate<? super T> test) {
    use(test);
    return new Stream<T>() { boolean advance() { return Stream.this.advance() && test.test(Stream.this.current) && give(Stream.this.current); } };
  }
  public Stream<T> dropWhile(Predicate<? super T> test) {
    Objects.requireNonNull(test);
    boolean[] isPast = {false};
    return filter(element -> isPast[0] = isPast[0] || !test.test(element));
  }
  public <R> Stream<R> flatMap(Function<? super T, ? extends Stream<? extends R>> expand) {
    use(expand);
    return new Stream<R>() {
      Stream<? extends R> inner;
      boolean advance() {
        while (inner == null || !inner.advance()) {
          if (!Stream.this.advance()) return false;
          inner = expand.apply(Stream.this.current);
          if (inner != null) inner.use(this);
        }
        return give(inner.current);
      }
    };
  }
  @Each(int, long, double)
  public $EachStream flatMapTo$Each(Function<? super T, ? extends $EachStream> expand) {
    Objects.requireNonNull(expand);
    return this.<$EachStream>map(expand).filter(Objects::nonNull).flatMap($EachStream::boxed).mapTo$Each(box -> box);
  }
  public Stream<T> limit(long most) { return slice(0, checked(most)); }
  public Stream<T> skip(long count) { return slice(checked(count), Long.MAX_VALUE); }
  private Stream<T> slice(long start, long most) {
    use(this);
    return new Stream<T>() {
      long skipped, given;
      long size() { return Stream.this.size() < 0 ? -1 : Math.min(most, Math.max(0, Stream.this.size() - start)); }
      boolean advance() {
        while (given < most && Stream.this.advance()) {
          if (skipped == start) return ++given > 0 && give(Stream.this.current);
          skipped++;
        }
        return false;
      }
    };
  }
  public Stream<T> sorted() { return sortedBy(null); }
  public Stream<T> sorted(Comparator<? super T> order) { return sortedBy(Objects.requireNonNull(order)); }
  private Stream<T> sortedBy(Comparator<? super T> order) {
    use(this);
    return new Stream<T>() {
      ArrayList<T> all;
      int next;
      long size() { return Stream.this.size(); }
      boolean advance() {
        if (all == null) (all = Stream.this.rest()).sort(order);
        return next < all.size && give(all.at(next++));
      }
    };
  }
  private ArrayList<T> rest() {
    ArrayList<T> all = new ArrayList<>();
    while (advance()) all.append(current);
    return all;
  }

  @Each(forEach, forEachOrdered)
  public void $each(Consumer<? super T> action) { for (use(action); advance(); ) action.accept(current); }
  public Object[] toArray() {
    use(this);
    return rest().toArray();
  }
  public <A> A[] toArray(IntFunction<A[]> maker) {
    use(maker);
    ArrayList<T> all = rest();
    return all.toArray(maker.apply(all.size));
  }
  public List<T> toList() {
    use(this);
    return new FrozenList<>(rest(), true);
  }
  public T reduce(T start, BinaryOperator<T> join) { return reduce(start, join, join); }
  public <U> U reduce(U start, BiFunction<U, ? super T, U> add, BinaryOperator<U> join) {
    Objects.requireNonNull(join);
    for (use(add); advance(); ) start = add.apply(start, current);
    return start;
  }
  public Optional<T> reduce(BinaryOperator<T> join) {
    T sum = null;
    boolean hasAny = false;
    for (use(join); advance(); hasAny = true) sum = hasAny ? join.apply(sum, current) : current;
    return hasAny ? Optional.of(sum) : Optional.empty();
  }
  public Optional<T> min(Comparator<? super T> order) {
    Objects.requireNonNull(order);
    return reduce((best, next) -> order.compare(best, next) <= 0 ? best : next);
  }
  public Optional<T> max(Comparator<? super T> order) {
    Objects.requireNonNull(order);
    return reduce((best, next) -> order.compare(best, next) >= 0 ? best : next);
  }
  public <R, A> R collect(Collector<? super T, A, R> collector) {
    use(collector);
    A state = collector.start.get();
    while (advance()) collector.add.accept(state, current);
    return collector.finish.apply(state);
  }
  public <R> R collect(Supplier<R> start, BiConsumer<R, ? super T> add, BiConsumer<R, R> join) {
    Objects.requireNonNull(join);
    return collect(new Collector<T, R, R>(Objects.requireNonNull(start), Objects.requireNonNull(add), state -> state));
  }
  public boolean anyMatch(Predicate<? super T> test) { return filter(test).advance(); }
  public boolean noneMatch(Predicate<? super T> test) { return !anyMatch(test); }
  public boolean allMatch(Predicate<? super T> test) { return !anyMatch(test.negate()); }
  @Each(First, Any)
  public Optional<T> find$each() {
    use(this);
    return advance() ? Optional.of(current) : Optional.empty();
  }
}

// What the streams of primitives share. The rarer operations go by way of boxes.
@Each(int, long, double)
abstract class $TypeStage extends Stage {
  $type current;
  boolean give($type element) {
    current = element;
    return true;
  }
  public static $TypeStream empty() { return of(new $type[0]); }
  public static $TypeStream of($type... elements) { return Arrays.stream(elements); }
  public static $TypeStream concat($TypeStream first, $TypeStream second) { return unboxed(Stream.concat(first.boxed(), second.boxed())); }
  public static $TypeStream generate($TypeSupplier next) {
    Objects.requireNonNull(next);
    return new $TypeStream() { boolean advance() { return give(next.getAs$Type()); } };
  }
  public static $TypeStream iterate($type first, $TypeUnaryOperator next) { return iterate(first, element -> true, next); }
  public static $TypeStream iterate($type first, $TypePredicate goesOn, $TypeUnaryOperator next) {
    Objects.requireNonNull(goesOn);
    Objects.requireNonNull(next);
    return new $TypeStream() {
      boolean hasStarted;
      boolean advance() {
        give(hasStarted ? next.applyAs$Type(current) : first);
        return (hasStarted = true) && goesOn.test(current);
      }
    };
  }
  private static $TypeStream unboxed(Stream<$Box> boxes) { return boxes.mapTo$Type(box -> box); }
  public Stream<$Box> boxed() { return mapToObj(element -> element); }
  public <U> Stream<U> mapToObj($TypeFunction<? extends U> change) {
    use(change);
    return new Stream<U>() {
      long size() { return $TypeStage.this.size(); }
      boolean advance() { return $TypeStage.this.advance() && give(change.apply($TypeStage.this.current)); }
    };
  }
  // `change` gives what the current element becomes.
  @Each(int, long, double)
  $EachStream to$Each(Object function, $EachSupplier change) {
    use(function);
    return new $EachStream() {
      long size() { return $TypeStage.this.size(); }
      boolean advance() { return $TypeStage.this.advance() && give(change.getAs$Each()); }
    };
  }
  public $TypeStream map($TypeUnaryOperator change) { return to$Type(change, () -> change.applyAs$Type(current)); }
  public $TypeStream peek($TypeConsumer action) { return to$Type(action, () -> { action.accept(current); return current; }); }
  public $TypeStream filter($TypePredicate test) {
    use(test);
    return new $TypeStream() {
      boolean advance() {
        while ($TypeStage.this.advance()) if (test.test($TypeStage.this.current)) return give($TypeStage.this.current);
        return false;
      }
    };
  }
  public $TypeStream flatMap($TypeFunction<? extends $TypeStream> expand) { return this.<$TypeStream>mapToObj(expand).flatMapTo$Type(inner -> inner); }
  @Each(sorted, distinct)
  public $TypeStream $each() { return unboxed(boxed().$each()); }
  @Each(limit, skip)
  public $TypeStream $each(long count) { return unboxed(boxed().$each(count)); }
  @Each(takeWhile, dropWhile)
  public $TypeStream $each($TypePredicate test) { return unboxed(boxed().$each(test::test)); }

  @Each(forEach, forEachOrdered)
  public void $each($TypeConsumer action) { for (use(action); advance(); ) action.accept(current); }
  public $type[] toArray() {
    $type[] all = Native.roomFor$Types();
    int count = 0;
    for (use(this); advance(); all[count++] = current) if (count == all.length) Native.outgrow();
    return Arrays.copyOf(all, count);
  }
  public $type reduce($type start, $TypeBinaryOperator join) {
    for (use(join); advance(); ) start = join.applyAs$Type(start, current);
    return start;
  }
  public Optional$Type reduce($TypeBinaryOperator join) {
    $type sum = 0;
    boolean hasAny = false;
    for (use(join); advance(); hasAny = true) sum = hasAny ? join.applyAs$Type(sum, current) : current;
    return new Optional$Type(hasAny, sum);
  }
  public <R> R collect(Supplier<R> start, Obj$TypeConsumer<R> add, BiConsumer<R, R> join) { return boxed().collect(start, add::accept, join); }
  @Each(min, max)
  public Optional$Type $each() { return reduce((x, y) -> Math.$each(x, y)); }
  public boolean anyMatch($TypePredicate test) { return filter(test).advance(); }
  public boolean noneMatch($TypePredicate test) { return !anyMatch(test); }
  public boolean allMatch($TypePredicate test) { return !anyMatch(test.negate()); }
  @Each(First, Any)
  public Optional$Type find$each() {
    use(this);
    return new Optional$Type(advance(), current);
  }
}

// What the streams of integers share.
@Each(int, long)
abstract class $TypeRangeStage extends $TypeStage {
  public static $TypeStream range($type start, $type end) { return start < end ? rangeClosed(start, end - 1) : rangeClosed(1, 0); }
  public static $TypeStream rangeClosed($type first, $type last) {
    return new $TypeStream() {
      boolean hasStarted;
      long size() { return first > last ? 0 : (long) last - first + 1; }
      boolean advance() { return hasStarted ? current < last && give(current + 1) : first <= last && (hasStarted = true) && give(first); }
    };
  }
  public DoubleStream mapToDouble($TypeToDoubleFunction change) { return toDouble(change, () -> change.applyAsDouble(current)); }
  public DoubleStream asDoubleStream() { return toDouble(this, () -> current); }
  public $type sum() { return reduce(0, (x, y) -> x + y); }
  public OptionalDouble average() {
    long sum = 0, count = 0;
    for (use(this); advance(); count++) sum += current;
    return new OptionalDouble(count > 0, (double) sum / count);
  }
}

public abstract class IntStream extends IntRangeStage {
  public LongStream mapToLong(IntToLongFunction change) { return toLong(change, () -> change.applyAsLong(current)); }
  public LongStream asLongStream() { return toLong(this, () -> current); }
}

public abstract class LongStream extends LongRangeStage {
  public IntStream mapToInt(LongToIntFunction change) { return toInt(change, () -> change.applyAsInt(current)); }
}

public abstract class DoubleStream extends DoubleStage {
  private long count;
  @Each(int, long)
  public $EachStream mapTo$Each(DoubleTo$EachFunction change) { return to$Each(change, () -> change.applyAs$Each(current)); }
  public double sum() {
    Native.usually("a stream of doubles is summed by Kahan's method");
    double sum = 0, error = 0, plain = 0;
    for (use(this); advance(); count++) {
      double next = current - error, total = sum + next;
      error = total - sum - next;
      sum = total;
      plain += current;
    }
    return Double.isNaN(sum - error) && Double.isInfinite(plain) ? plain : sum - error;
  }
  public OptionalDouble average() {
    double sum = sum();
    return new OptionalDouble(count > 0, sum / count);
  }
}

public final class Collector<T, A, R> {
  final Supplier<A> start;
  final BiConsumer<A, ? super T> add;
  final Function<A, R> finish;
  Collector(Supplier<A> start, BiConsumer<A, ? super T> add, Function<A, R> finish) {
    this.start = start;
    this.add = add;
    this.finish = finish;
  }
}

public final class Collectors {
  public static <T, C extends Collection<T>> Collector<T, ?, C> toCollection(Supplier<C> maker) { return new Collector<T, C, C>(maker, (all, next) -> all.add(next), all -> all); }
  public static <T> Collector<T, ?, List<T>> toList() { return Collectors.<T, List<T>>toCollection(ArrayList::new); }
  public static <T> Collector<T, ?, Set<T>> toSet() { return Collectors.<T, Set<T>>toCollection(HashSet::new); }
  public static <T> Collector<T, ?, List<T>> toUnmodifiableList() { return collectingAndThen(Collectors.<T>toList(), all -> List.copyOf(all)); }
  public static Collector<CharSequence, ?, String> joining() { return joining(""); }
  public static Collector<CharSequence, ?, String> joining(CharSequence separator) { return joining(separator, "", ""); }
  public static Collector<CharSequence, ?, String> joining(CharSequence separator, CharSequence prefix, CharSequence suffix) {
    return new Collector<CharSequence, StringJoiner, String>(() -> new StringJoiner(separator, prefix, suffix), StringJoiner::add, StringJoiner::toString);
  }
  @Each(int, long)
  public static <T> Collector<T, ?, $Wrapper> summing$Each(To$EachFunction<? super T> value) {
    return new Collector<T, $each[], $Wrapper>(() -> new $each[1], (sum, next) -> sum[0] += value.applyAs$Each(next), sum -> sum[0]);
  }
  public static <T> Collector<T, ?, Long> counting() { return summingLong(next -> 1L); }
  public static <T, A, R, S> Collector<T, A, S> collectingAndThen(Collector<T, A, R> first, Function<R, S> last) {
    return new Collector<T, A, S>(first.start, first.add, first.finish.andThen(last));
  }
  public static <T, U, A, R> Collector<T, ?, R> mapping(Function<? super T, ? extends U> change, Collector<? super U, A, R> rest) {
    return new Collector<T, A, R>(rest.start, (state, next) -> rest.add.accept(state, change.apply(next)), rest.finish);
  }
  public static <T, K, V> Collector<T, ?, Map<K, V>> toMap(Function<? super T, ? extends K> key, Function<? super T, ? extends V> value) {
    return new Collector<T, Map<K, V>, Map<K, V>>(HashMap::new, (map, next) -> {
      if (map.putIfAbsent(key.apply(next), Objects.requireNonNull(value.apply(next))) != null) throw new IllegalStateException(String.ofException());
    }, map -> map);
  }
  public static <T, K, V> Collector<T, ?, Map<K, V>> toMap(Function<? super T, ? extends K> key, Function<? super T, ? extends V> value, BinaryOperator<V> join) {
    return Collectors.<T, K, V, Map<K, V>>toMap(key, value, join, HashMap::new);
  }
  public static <T, K, V, M extends Map<K, V>> Collector<T, ?, M> toMap(Function<? super T, ? extends K> key, Function<? super T, ? extends V> value, BinaryOperator<V> join, Supplier<M> maker) {
    return new Collector<T, M, M>(maker, (map, next) -> map.merge(key.apply(next), value.apply(next), join), map -> map);
  }
  public static <T, K> Collector<T, ?, Map<K, List<T>>> groupingBy(Function<? super T, ? extends K> key) { return groupingBy(key, Collectors.<T>toList()); }
  public static <T, K, A, D> Collector<T, ?, Map<K, D>> groupingBy(Function<? super T, ? extends K> key, Collector<? super T, A, D> rest) {
    return Collectors.<T, K, D, A, Map<K, D>>groupingBy(key, HashMap::new, rest);
  }
  public static <T, K, D, A, M extends Map<K, D>> Collector<T, ?, M> groupingBy(Function<? super T, ? extends K> key, Supplier<M> maker, Collector<? super T, A, D> rest) {
    return new Collector<T, Map<K, A>, M>((Supplier) maker, (map, next) -> {
      K own = Objects.requireNonNull(key.apply(next), "element cannot be mapped to a null key");
      rest.add.accept(map.computeIfAbsent(own, absent -> rest.start.get()), next);
    }, map -> {
      for (Map.Entry<K, A> entry : new ArrayList<>(map.entrySet())) entry.setValue((A) rest.finish.apply(entry.getValue()));
      return (M) map;
    });
  }
}
