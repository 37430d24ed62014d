// Collections that show another, or an array, and those that cannot change.
package java.util;

final class ArrayView<E> extends Sequence<E> {
  private E[] array;
  ArrayView(E[] array) { this.array = Objects.requireNonNull(array); }
  public int size() { return array.length; }
  E at(int index) { return array[index]; }
  void put(int index, E element) { array[index] = element; }
  void check(int index, int last) {}
}

final class SubList<E> extends Sequence<E> {
  private final Sequence<E> whole;
  private final int start;
  private int size, version;
  SubList(Sequence<E> whole, int start, int size) {
    this.whole = whole;
    this.start = start;
    this.size = size;
    version = whole.version();
  }
  public int size() {
    whole.checkVersion(version);
    return size;
  }
  int version() { return whole.version(); }
  void edit() { whole.edit(); }
  E at(int index) { return whole.at(start + index); }
  void put(int index, E element) { whole.put(start + index, element); }
  void insert(int index, E element) {
    whole.insert(start + index, element);
    resize(1);
  }
  void delete(int index) {
    whole.delete(start + index);
    resize(-1);
  }
  private void resize(int change) {
    size += change;
    version = whole.version();
  }
}

// That of `List.of`, and with `takesNull` that of `Stream.toList`.
final class FrozenList<E> extends Sequence<E> {
  private final Object[] elements;
  private final boolean takesNull;
  FrozenList(Collection<? extends E> others, boolean takesNull) {
    elements = others.toArray();
    this.takesNull = takesNull;
    if (!takesNull) for (int i = 0; i < elements.length; i++) Objects.requireNonNull(elements[i]);
  }
  public int size() { return elements.length; }
  E at(int index) { return (E) elements[index]; }
  int find(Object element) { return super.find(takesNull ? element : Objects.requireNonNull(element)); }
  void edit() { throw new UnsupportedOperationException(); }
}

// What the unmodifiable views share.
@Each(Row, Sequence, SetRow)
abstract class Guarded$type<E> extends $type<E> {
  final Row<E> inner;
  public int size() { return inner.size(); }
  E at(int index) { return inner.at(index); }
  int find(Object element) { return inner.find(element); }
  int version() { return inner.version(); }
  void order() { inner.order(); }
  void edit() { throw new UnsupportedOperationException(); }
}

final class ReadOnlyRow<E> extends GuardedRow<E> {
  ReadOnlyRow(Row<E> inner) { this.inner = inner; }
}

final class ReadOnlyList<E> extends GuardedSequence<E> {
  ReadOnlyList(Row<E> inner) { this.inner = inner; }
}

class ReadOnlySet<E> extends GuardedSetRow<E> {
  ReadOnlySet(Row<E> inner) { this.inner = inner; }
}

// It throws only where a change would take effect.
final class FixedSet<E> extends ReadOnlySet<E> {
  FixedSet(List<E> inner) { super((Row<E>) inner); }
  void edit() {}
}

final class ReadOnlyMap<K, V> extends Table<K, V> {
  private final Table<K, V> inner;
  ReadOnlyMap(Table<K, V> inner) { this.inner = inner; }
  public int size() { return inner.size(); }
  Node<K, V> at(int index) { return inner.at(index); }
  Map.Entry<K, V> entryAt(int index) { return new AbstractMap.SimpleImmutableEntry<>(at(index)); }
  int find(Object key) { return inner.find(key); }
  int version() { return inner.version(); }
  void order() { inner.order(); }
  void edit() { throw new UnsupportedOperationException(); }
}

// That of `Map.of`. The JDK picks its order anew in each run.
final class FrozenMap<K, V> extends HashTable<K, V> {
  private final Shuffler shuffler = new Shuffler();
  FrozenMap<K, V> enter(K key, V value) {
    Objects.requireNonNull(value);
    if (find(key) >= 0) throw new IllegalArgumentException(String.ofException());
    add(key, value, false);
    shuffler.place(this);
    return this;
  }
  Map.Entry<K, V> entryAt(int index) { return new AbstractMap.SimpleImmutableEntry<>(at(index)); }
  int find(Object key) { return super.find(Objects.requireNonNull(key)); }
  void order() { boolean isRead = shuffler.isRead; }
  void edit() { throw new UnsupportedOperationException(); }
}

final class Shuffler {
  boolean isRead;
  @Lazy void place(StoredTable<?, ?> table) {
    int index = Native.anyInt("the place of a key of `Map.of` or `Set.of`");
    Verifier.assume(0 <= index && index < table.size);
    table.move(table.size - 1, index);
  }
}
