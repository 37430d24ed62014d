package java.util;

public abstract class AbstractMap<K, V> implements Map<K, V> {
  AbstractMap() {}
  public static class SimpleEntry<K, V> extends Node<K, V> {
    public SimpleEntry(K key, V value) { super(key, value); }
    public SimpleEntry(Map.Entry<? extends K, ? extends V> entry) { super(entry.getKey(), entry.getValue()); }
  }
  public static class SimpleImmutableEntry<K, V> extends Node<K, V> {
    public SimpleImmutableEntry(K key, V value) { super(key, value); }
    public SimpleImmutableEntry(Map.Entry<? extends K, ? extends V> entry) { super(entry.getKey(), entry.getValue()); }
    public V setValue(V value) { throw new UnsupportedOperationException(); }
  }
}

class Node<K, V> implements Map.Entry<K, V> {
  K key;
  V value;
  int hash;
  Node(K key, V value) {
    this.key = key;
    this.value = value;
  }
  public K getKey() { return key; }
  public V getValue() { return value; }
  public V setValue(V fresh) {
    V old = value;
    value = fresh;
    return old;
  }
  public boolean equals(Object other) {
    return other instanceof Map.Entry<?, ?> that && Objects.equals(key, that.getKey()) && Objects.equals(value, that.getValue());
  }
  public int hashCode() { return Objects.hashCode(key) ^ Objects.hashCode(value); }
  public String toString() { return key + "=" + value; }
}

// Every map of the library is a row of nodes, in the order of its iterators. See `Row`.
abstract class Table<K, V> extends AbstractMap<K, V> {
  abstract Node<K, V> at(int index);
  // The index of `key`, or -1.
  abstract int find(Object key);
  abstract int version();
  Map.Entry<K, V> entryAt(int index) { return at(index); }
  // Adds a key that it lacks. `isComputed` says that `compute` or one of its kin does.
  void add(K key, V value, boolean isComputed) {}
  void delete(int index) {}
  void edit() {}
  void order() {}
  // These start `compute` and its kin, and end any use of the node at `index`.
  void prepare() {}
  void touch(int index) {}

  public boolean isEmpty() { return size() == 0; }
  public boolean containsKey(Object key) { return find(key) >= 0; }
  public boolean containsValue(Object value) {
    for (int i = 0; i < size(); i++) if (Objects.equals(value, at(i).value)) return true;
    return false;
  }
  public V get(Object key) { return getOrDefault(key, null); }
  public V getOrDefault(Object key, V otherwise) {
    int index = find(key);
    if (index < 0) return otherwise;
    V value = at(index).value;
    touch(index);
    return value;
  }
  public V put(K key, V value) { return put(key, value, true); }
  public V putIfAbsent(K key, V value) { return put(key, value, false); }
  private V put(K key, V value, boolean overwrites) {
    edit();
    int index = find(key);
    if (index < 0) {
      add(key, value, false);
      return null;
    }
    V old = at(index).value;
    if (overwrites || old == null) at(index).value = value;
    touch(index);
    return old;
  }
  public void putAll(Map<? extends K, ? extends V> others) {
    edit();
    for (Map.Entry<? extends K, ? extends V> entry : others.entrySet()) put(entry.getKey(), entry.getValue());
  }
  public V replace(K key, V value) {
    edit();
    return containsKey(key) ? put(key, value) : null;
  }
  public boolean replace(K key, V old, V value) {
    edit();
    boolean isThere = findEntry(key, old) >= 0;
    if (isThere) put(key, value);
    return isThere;
  }
  public V remove(Object key) {
    edit();
    int index = find(key);
    if (index < 0) return null;
    V old = at(index).value;
    delete(index);
    return old;
  }
  public boolean remove(Object key, Object value) {
    edit();
    int index = findEntry(key, value);
    if (index >= 0) delete(index);
    return index >= 0;
  }
  int findEntry(Object key, Object value) {
    int index = find(key);
    return index >= 0 && Objects.equals(value, at(index).value) ? index : -1;
  }
  public void clear() {
    edit();
    while (size() > 0) delete(size() - 1);
  }

  public V computeIfAbsent(K key, Function<? super K, ? extends V> make) {
    int index = start(key, make), version = version();
    V old = index < 0 ? null : at(index).value, value = old != null ? old : make.apply(key);
    checkVersion(version);
    return value == null ? null : finish(index, key, value);
  }
  public V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends V> change) {
    edit();
    Objects.requireNonNull(change);
    int index = find(key), version = version();
    if (index < 0 || at(index).value == null) return null;
    V value = change.apply(key, at(index).value);
    checkVersion(version);
    return finish(index, key, value);
  }
  public V compute(K key, BiFunction<? super K, ? super V, ? extends V> change) {
    int index = start(key, change), version = version();
    V value = change.apply(key, index < 0 ? null : at(index).value);
    checkVersion(version);
    return finish(index, key, value);
  }
  public V merge(K key, V value, BiFunction<? super V, ? super V, ? extends V> join) {
    edit();
    Objects.requireNonNull(value);
    int index = start(key, join), version = version();
    if (index >= 0 && at(index).value != null) value = join.apply(at(index).value, value);
    checkVersion(version);
    return finish(index, key, value);
  }
  private int start(K key, Object function) {
    edit();
    Objects.requireNonNull(function);
    prepare();
    return find(key);
  }
  // Gives `key`, which is at `index`, a value. Null takes it out.
  private V finish(int index, K key, V value) {
    if (index >= 0 && value != null) {
      at(index).value = value;
      touch(index);
    } else if (index >= 0) delete(index);
    else if (value != null) add(key, value, true);
    return value;
  }
  private void checkVersion(int expected) {
    if (version() != expected) throw new ConcurrentModificationException();
  }
  public void forEach(BiConsumer<? super K, ? super V> action) {
    Objects.requireNonNull(action);
    order();
    for (int i = 0, version = version(); i < size(); i++) {
      action.accept(at(i).key, at(i).value);
      checkVersion(version);
    }
  }
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> change) {
    edit();
    Objects.requireNonNull(change);
    order();
    for (int i = 0, version = version(); i < size(); i++) {
      at(i).value = change.apply(at(i).key, at(i).value);
      checkVersion(version);
    }
  }

  public Set<K> keySet() { return new KeySet<>(this); }
  public Collection<V> values() { return new Values<>(this); }
  public Set<Map.Entry<K, V>> entrySet() { return new EntrySet<>(this); }
  public boolean equals(Object other) {
    if (this == other) return true;
    if (!(other instanceof Map<?, ?> that) || size() != that.size()) return false;
    for (int i = 0; i < size(); i++) {
      Node<K, V> node = at(i);
      if (node.value == null ? that.get(node.key) != null || !that.containsKey(node.key) : !node.value.equals(that.get(node.key))) return false;
    }
    return true;
  }
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < size(); i++) hash += at(i).hashCode();
    return hash;
  }
  public String toString() {
    StringBuilder text = new StringBuilder("{");
    for (int i = 0; i < size(); i++) text.append(i > 0 ? ", " : "").append(shown(at(i).key)).append('=').append(shown(at(i).value));
    return String.composed(whole -> { order(); whole.append(text).append('}'); });
  }
  private Object shown(Object part) { return part == this ? "(this Map)" : part; }
}

abstract class StoredTable<K, V> extends Table<K, V> {
  final Object[] nodes = Native.roomForObjects();
  int size, version;
  public int size() { return size; }
  int version() { return version; }
  Node<K, V> at(int index) { return (Node<K, V>) nodes[index]; }
  void add(K key, V value, boolean isComputed) {
    if (size == nodes.length) Native.outgrow();
    nodes[size++] = new Node<>(key, value);
    version++;
  }
  void delete(int index) {
    move(index, --size);
    version++;
  }
  // The nodes between keep their order.
  void move(int from, int to) {
    Object node = nodes[from];
    for (int step = from < to ? 1 : -1; from != to; from += step) nodes[from] = nodes[from + step];
    nodes[to] = node;
  }
  public void clear() {
    edit();
    size = 0;
    version++;
  }
}

// As in the JDK, a key is found only while it has the hash that it came with.
abstract class HashTable<K, V> extends StoredTable<K, V> {
  int find(Object key) {
    int hash = key == null ? 0 : key.hashForSearch();
    for (int i = 0; i < size; i++) if (at(i).hash == hash && Objects.equals(key, at(i).key)) return i;
    return -1;
  }
  void add(K key, V value, boolean isComputed) {
    super.add(key, value, isComputed);
    at(size - 1).hash = key == null ? 0 : key.hashForSearch();
  }
}

public class HashMap<K, V> extends HashTable<K, V> implements Cloneable {
  final Buckets buckets = new Buckets();
  public HashMap() {}
  public HashMap(int capacity) { this(capacity, 0.75f); }
  public HashMap(int capacity, float load) {
    if (capacity < 0 || !(load > 0)) throw new IllegalArgumentException(String.ofException());
    buckets.plan(capacity, load);
  }
  public HashMap(Map<? extends K, ? extends V> others) { putAll(others); }
  public Object clone() { return new HashMap<K, V>(this); }
  public void putAll(Map<? extends K, ? extends V> others) {
    expect(others.size());
    super.putAll(others);
  }
  void add(K key, V value, boolean isComputed) {
    super.add(key, value, isComputed);
    place(isComputed);
  }
  void expect(int count) { buckets.expect(this, count); }
  void place(boolean isComputed) { buckets.place(this, isComputed); }
  void prepare() { buckets.prepare(this); }
  void order() {
    Native.usually("a `HashMap` or a `HashSet` is gone through bucket by bucket, and a removal keeps the order");
    int count = buckets.count;
  }
}

// Keeps a hash table in the JDK's order, if any run depends on that.
final class Buckets {
  // Until there are any, `planned` says how many there will be, unless that is the usual 16.
  int count, planned, threshold;
  float load;
  // The JDK makes a crowded bucket into a tree. From then on, the order within a bucket is any.
  boolean hasTree;
  @Lazy void plan(int capacity, float load) {
    planned = capacity <= 1 ? 1 : Integer.highestOneBit(Math.min(capacity, 1 << 30) - 1) << 1;
    this.load = load;
  }
  @Lazy void expect(StoredTable<?, ?> table, int size) {
    if (size > 0 && count == 0) plan(Math.max(planned, (int) (size / load() + 1)), load());
    while (count > 0 && size > threshold) grow(table);
  }
  @Lazy void prepare(StoredTable<?, ?> table) { if (count == 0 || table.size > threshold) grow(table); }
  // Moves the last node to the end of its bucket, or for `compute` and its kin to the start.
  @Lazy void place(StoredTable<?, ?> table, boolean isComputed) {
    if (count == 0) grow(table);
    int last = table.size - 1, own = bucket(table.at(last)), before = 0, beside = 0;
    for (int i = 0; i < last; i++) {
      int other = bucket(table.at(i));
      if (other < own) before++;
      if (other == own) beside++;
    }
    table.move(last, isComputed ? before : before + beside);
    if (beside >= (isComputed ? 7 : 8)) {
      if (count < 64) grow(table);
      else hasTree = true;
    }
    for (int i = 1; hasTree && i <= beside; i++) {
      int place = Native.anyInt("the place of a key in a crowded bucket");
      Verifier.assume(0 <= place && place <= i);
      table.move(before + i, before + place);
    }
    if (!isComputed && table.size > threshold) grow(table);
  }
  private float load() { return load == 0 ? 0.75f : load; }
  private int bucket(Node<?, ?> node) {
    int hash = node.key == null ? 0 : node.key.hashForOrder(node.hash);
    return (hash ^ hash >>> 16) & count - 1;
  }
  // Each bucket splits in two, and the upper halves go to the end.
  private void grow(StoredTable<?, ?> table) {
    int old = count;
    count = old > 0 ? 2 * old : planned > 0 ? planned : 16;
    threshold = old >= 16 ? 2 * threshold : load == 0 ? count / 2 + count / 4 : (int) (count * load);
    for (int i = 0, left = old > 0 ? table.size : 0; left > 0; left--) {
      if (bucket(table.at(i)) < old) i++;
      else table.move(i, table.size - 1);
    }
  }
}

public class LinkedHashMap<K, V> extends HashMap<K, V> {
  private boolean followsAccess;
  public LinkedHashMap() {}
  public LinkedHashMap(int capacity) { super(capacity); }
  public LinkedHashMap(int capacity, float load) { super(capacity, load); }
  public LinkedHashMap(int capacity, float load, boolean followsAccess) {
    super(capacity, load);
    this.followsAccess = followsAccess;
  }
  public LinkedHashMap(Map<? extends K, ? extends V> others) { super(others); }
  public native Object clone();
  @Overridable protected boolean removeEldestEntry(Map.Entry<K, V> eldest) { return false; }
  void expect(int count) {}
  void place(boolean isComputed) { if (removeEldestEntry(at(0))) delete(0); }
  void prepare() {}
  void order() {}
  void touch(int index) {
    if (!followsAccess || index == size - 1) return;
    move(index, size - 1);
    version++;
  }
}
