package java.util;

public class TreeMap<K, V> extends StoredTable<K, V> implements NavigableMap<K, V>, Cloneable {
  private Comparator<? super K> order;
  public TreeMap() {}
  public TreeMap(Comparator<? super K> order) { this.order = order; }
  public TreeMap(Map<? extends K, ? extends V> others) { putAll(others); }
  public TreeMap(SortedMap<K, ? extends V> others) {
    order = others.comparator();
    putAll(others);
  }
  public Object clone() { return new TreeMap<K, V>(this); }
  public Comparator<? super K> comparator() { return order; }

  // How many keys are less than `key`, and with `counts` 0 also equal to it.
  private int rank(Object key, int counts) {
    int index = 0;
    while (index < size && Order.trusted(order, key, at(index).key) >= counts) index++;
    return index;
  }
  int find(Object key) {
    if (order == null && !(Objects.requireNonNull(key) instanceof Comparable)) throw new ClassCastException(String.ofException());
    int index = rank(key, 1);
    return index < size && Order.trusted(order, key, at(index).key) == 0 ? index : -1;
  }
  void add(K key, V value, boolean isComputed) {
    if (size == 0) Order.trusted(order, key, key);
    int index = rank(key, 1);
    super.add(key, value, isComputed);
    move(size - 1, index);
  }
  int lower(K key) { return rank(key, 1) - 1; }
  int floor(K key) { return rank(key, 0) - 1; }
  int ceiling(K key) { return rank(key, 1); }
  int higher(K key) { return rank(key, 0); }
  private boolean has(int index) { return 0 <= index && index < size; }
  private K keyAt(int index) { return has(index) ? at(index).key : null; }
  private Map.Entry<K, V> copyAt(int index) { return has(index) ? new AbstractMap.SimpleImmutableEntry<>(at(index)) : null; }
  private Map.Entry<K, V> pollAt(int index) {
    Map.Entry<K, V> entry = copyAt(index);
    if (entry != null) delete(index);
    return entry;
  }
  private K existingKeyAt(int index) {
    if (size == 0) throw new NoSuchElementException();
    return at(index).key;
  }

  @Each(lower, floor, ceiling, higher)
  public K $eachKey(K key) { return keyAt($each(key)); }
  @Each(lower, floor, ceiling, higher)
  public Map.Entry<K, V> $eachEntry(K key) { return copyAt($each(key)); }
  public K firstKey() { return existingKeyAt(0); }
  public K lastKey() { return existingKeyAt(size - 1); }
  public Map.Entry<K, V> firstEntry() { return copyAt(0); }
  public Map.Entry<K, V> lastEntry() { return copyAt(size - 1); }
  public Map.Entry<K, V> pollFirstEntry() { return pollAt(0); }
  public Map.Entry<K, V> pollLastEntry() { return pollAt(size - 1); }
}

public class TreeSet<E> extends OwnKeySet<E> implements NavigableSet<E> {
  public TreeSet() { super(new TreeMap<>()); }
  public TreeSet(Comparator<? super E> order) { super(new TreeMap<E, Object>(order)); }
  public TreeSet(Collection<? extends E> others) {
    this();
    addAll(others);
  }
  public TreeSet(SortedSet<E> others) {
    this(others.comparator());
    addAll(others);
  }
  private TreeMap<E, Object> tree() { return (TreeMap<E, Object>) table; }
  public Object clone() { return new TreeSet<E>(this); }
  public Comparator<? super E> comparator() { return tree().comparator(); }
  @Each(lower, floor, ceiling, higher)
  public E $each(E element) { return tree().$eachKey(element); }
  @Each(first, last)
  public E $each() { return tree().$eachKey(); }
  @Each(First, Last)
  public E poll$each() { return isEmpty() ? null : tree().poll$eachEntry().getKey(); }
  public Iterator<E> descendingIterator() { return new BackwardCursor<>(this); }
}
