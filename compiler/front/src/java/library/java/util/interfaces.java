// The interfaces of collections. A program's own class implements what the JDK leaves abstract.
package java.util;

public interface Enumeration<E> {
  boolean hasMoreElements();
  E nextElement();
}

public interface Iterator<E> {
  boolean hasNext();
  E next();
  default void remove() { throw new UnsupportedOperationException("remove"); }
  default void forEachRemaining(Consumer<? super E> action) {
    Objects.requireNonNull(action);
    while (hasNext()) action.accept(next());
  }
}

public interface ListIterator<E> extends Iterator<E> {
  boolean hasPrevious();
  E previous();
  int nextIndex();
  int previousIndex();
  void set(E element);
  void add(E element);
}

public interface Collection<E> extends Iterable<E> {
  int size();
  boolean isEmpty();
  boolean contains(Object element);
  boolean containsAll(Collection<?> others);
  Object[] toArray();
  <T> T[] toArray(T[] array);
  default <T> T[] toArray(IntFunction<T[]> maker) { return toArray(maker.apply(0)); }
  boolean add(E element);
  boolean addAll(Collection<? extends E> others);
  boolean remove(Object element);
  boolean removeAll(Collection<?> others);
  boolean retainAll(Collection<?> others);
  void clear();
  default boolean removeIf(Predicate<? super E> test) {
    Objects.requireNonNull(test);
    boolean hasChanged = false;
    for (Iterator<E> each = iterator(); each.hasNext(); ) {
      if (!test.test(each.next())) continue;
      each.remove();
      hasChanged = true;
    }
    return hasChanged;
  }
  default Stream<E> stream() { return Stream.over(this); }
}

public interface List<E> extends Collection<E> {
  E get(int index);
  E set(int index, E element);
  void add(int index, E element);
  boolean addAll(int index, Collection<? extends E> others);
  E remove(int index);
  int indexOf(Object element);
  int lastIndexOf(Object element);
  ListIterator<E> listIterator();
  ListIterator<E> listIterator(int index);
  List<E> subList(int start, int end);
  // These four came with Java 21.
  default E getFirst() { return get(ListEnd.of(this, 0)); }
  default E getLast() { return get(ListEnd.of(this, size() - 1)); }
  default E removeFirst() { return remove(ListEnd.of(this, 0)); }
  default E removeLast() { return remove(ListEnd.of(this, size() - 1)); }
  default void replaceAll(UnaryOperator<E> change) {
    Objects.requireNonNull(change);
    for (ListIterator<E> each = listIterator(); each.hasNext(); ) each.set(change.apply(each.next()));
  }
  default void sort(Comparator<? super E> order) {
    Object[] all = toArray();
    Arrays.sort(all, (Comparator) order);
    for (int i = 0; i < all.length; i++) set(i, (E) all[i]);
  }
  static <E> List<E> of(E... elements) { return new FrozenList<>(Arrays.asList(elements), false); }
  static <E> List<E> copyOf(Collection<? extends E> elements) { return new FrozenList<>(elements, false); }
}

final class ListEnd {
  static int of(List<?> list, int index) {
    if (list.isEmpty()) throw new NoSuchElementException();
    return index;
  }
}

public interface Set<E> extends Collection<E> {
  static <E> Set<E> of(E... elements) {
    FrozenMap<E, Object> map = new FrozenMap<>();
    for (E element : elements) map.enter(element, map);
    return map.keySet();
  }
  static <E> Set<E> copyOf(Collection<? extends E> elements) { return (Set<E>) of(new LinkedHashSet<E>(elements).toArray()); }
}

public interface SortedSet<E> extends Set<E> {
  Comparator<? super E> comparator();
  E first();
  E last();
}

public interface NavigableSet<E> extends SortedSet<E> {
  @Each(lower, floor, ceiling, higher)
  E $each(E element);
  E pollFirst();
  E pollLast();
  Iterator<E> descendingIterator();
}

public interface Queue<E> extends Collection<E> {
  boolean offer(E element);
  @Each(remove, poll, element, peek)
  E $each();
}

public interface Deque<E> extends Queue<E> {
  @Each(addFirst, addLast, push)
  void $each(E element);
  @Each(offerFirst, offerLast)
  boolean $each(E element);
  @Each(removeFirst, removeLast, pollFirst, pollLast, getFirst, getLast, peekFirst, peekLast, pop)
  E $each();
  @Each(First, Last)
  boolean remove$eachOccurrence(Object element);
  Iterator<E> descendingIterator();
}

public interface Map<K, V> {
  interface Entry<K, V> {
    K getKey();
    V getValue();
    V setValue(V value);
    static <K extends Comparable<? super K>, V> Comparator<Map.Entry<K, V>> comparingByKey() { return (first, second) -> first.getKey().compareTo(second.getKey()); }
    static <K, V extends Comparable<? super V>> Comparator<Map.Entry<K, V>> comparingByValue() { return (first, second) -> first.getValue().compareTo(second.getValue()); }
    static <K, V> Comparator<Map.Entry<K, V>> comparingByKey(Comparator<? super K> order) { return Comparator.comparing(entry -> entry.getKey(), order); }
    static <K, V> Comparator<Map.Entry<K, V>> comparingByValue(Comparator<? super V> order) { return Comparator.comparing(entry -> entry.getValue(), order); }
  }
  int size();
  boolean isEmpty();
  boolean containsKey(Object key);
  boolean containsValue(Object value);
  V get(Object key);
  V put(K key, V value);
  V remove(Object key);
  void putAll(Map<? extends K, ? extends V> others);
  void clear();
  Set<K> keySet();
  Collection<V> values();
  Set<Entry<K, V>> entrySet();
  // The library's maps have their own, and these are refused for any other.
  native V getOrDefault(Object key, V otherwise);
  native void forEach(BiConsumer<? super K, ? super V> action);
  native void replaceAll(BiFunction<? super K, ? super V, ? extends V> change);
  native V putIfAbsent(K key, V value);
  native boolean remove(Object key, Object value);
  native V replace(K key, V value);
  native boolean replace(K key, V old, V value);
  native V computeIfAbsent(K key, Function<? super K, ? extends V> make);
  @Each(compute, computeIfPresent)
  native V $each(K key, BiFunction<? super K, ? super V, ? extends V> change);
  native V merge(K key, V value, BiFunction<? super V, ? super V, ? extends V> join);
  static <K, V> Entry<K, V> entry(K key, V value) { return new AbstractMap.SimpleImmutableEntry<>(Objects.requireNonNull(key), Objects.requireNonNull(value)); }
  static <K, V> Map<K, V> ofEntries(Entry<? extends K, ? extends V>... entries) {
    FrozenMap<K, V> map = new FrozenMap<>();
    for (Entry<? extends K, ? extends V> entry : entries) map.enter(entry.getKey(), entry.getValue());
    return map;
  }
  static <K, V> Map<K, V> copyOf(Map<? extends K, ? extends V> others) {
    FrozenMap<K, V> map = new FrozenMap<>();
    for (Entry<? extends K, ? extends V> entry : others.entrySet()) map.enter(entry.getKey(), entry.getValue());
    return map;
  }
  static <K, V> Map<K, V> of() { return new FrozenMap<>(); }
  static <K, V> Map<K, V> of(K a, V b) { return new FrozenMap<K, V>().enter(a, b); }
  static <K, V> Map<K, V> of(K a, V b, K c, V d) { return ((FrozenMap<K, V>) of(a, b)).enter(c, d); }
  static <K, V> Map<K, V> of(K a, V b, K c, V d, K e, V f) { return ((FrozenMap<K, V>) of(a, b, c, d)).enter(e, f); }
  static <K, V> Map<K, V> of(K a, V b, K c, V d, K e, V f, K g, V h) { return ((FrozenMap<K, V>) of(a, b, c, d, e, f)).enter(g, h); }
  static <K, V> Map<K, V> of(K a, V b, K c, V d, K e, V f, K g, V h, K i, V j) { return ((FrozenMap<K, V>) of(a, b, c, d, e, f, g, h)).enter(i, j); }
}

public interface SortedMap<K, V> extends Map<K, V> {
  Comparator<? super K> comparator();
  K firstKey();
  K lastKey();
}

public interface NavigableMap<K, V> extends SortedMap<K, V> {
  @Each(lower, floor, ceiling, higher)
  K $eachKey(K key);
  @Each(lower, floor, ceiling, higher)
  Map.Entry<K, V> $eachEntry(K key);
  @Each(first, last, pollFirst, pollLast)
  Map.Entry<K, V> $eachEntry();
}
