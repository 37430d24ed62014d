// Sets, which are the keys of maps, and the other views of a map.
package java.util;

abstract class SetRow<E> extends Row<E> implements Set<E> {
  public boolean equals(Object other) { return this == other || other instanceof Set<?> that && size() == that.size() && containsAll(that); }
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < size(); i++) hash += Objects.hashCode(at(i));
    return hash;
  }
  public boolean removeAll(Collection<?> others) {
    edit();
    if (size() <= others.size()) return super.removeAll(others);
    boolean hasChanged = false;
    for (Object element : others) hasChanged |= remove(element);
    return hasChanged;
  }
}

@Each(Row, SetRow)
abstract class Mapped$type<K, V, E> extends $type<E> {
  final Table<K, V> table;
  public int size() { return table.size(); }
  public void clear() { table.clear(); }
  void delete(int index) { table.delete(index); }
  int version() { return table.version(); }
  void edit() { table.edit(); }
  void order() { table.order(); }
  boolean goesOn(int index, int size) { return index < size; }
}

class KeySet<K, V> extends MappedSetRow<K, V, K> {
  KeySet(Table<K, V> table) { this.table = table; }
  K at(int index) { return table.at(index).key; }
  int find(Object key) { return table.find(key); }
}

final class Values<K, V> extends MappedRow<K, V, V> {
  Values(Table<K, V> table) { this.table = table; }
  V at(int index) { return table.at(index).value; }
  public boolean remove(Object value) {
    order();
    return super.remove(value);
  }
}

final class EntrySet<K, V> extends MappedSetRow<K, V, Map.Entry<K, V>> {
  EntrySet(Table<K, V> table) { this.table = table; }
  Map.Entry<K, V> at(int index) { return table.entryAt(index); }
  int find(Object entry) { return entry instanceof Map.Entry<?, ?> own ? table.findEntry(own.getKey(), own.getValue()) : -1; }
}

abstract class OwnKeySet<E> extends KeySet<E, Object> implements Cloneable {
  OwnKeySet(Table<E, Object> table) { super(table); }
  public boolean add(E element) {
    boolean isNew = table.find(element) < 0;
    if (isNew) table.add(element, null, false);
    return isNew;
  }
}

public class HashSet<E> extends OwnKeySet<E> {
  public HashSet() { super(new HashMap<>()); }
  public HashSet(int capacity) { super(new HashMap<>(capacity)); }
  public HashSet(int capacity, float load) { super(new HashMap<>(capacity, load)); }
  public HashSet(Collection<? extends E> others) {
    this(Math.max(others.size() + others.size() / 3 + 1, 16));
    addAll(others);
  }
  HashSet(Table<E, Object> table, boolean isOwn) { super(table); }
  public Object clone() { return new HashSet<E>((Table<E, Object>) ((HashMap<E, Object>) table).clone(), true); }
}

public class LinkedHashSet<E> extends HashSet<E> {
  public LinkedHashSet() { super(new LinkedHashMap<>(), true); }
  public LinkedHashSet(int capacity) { super(new LinkedHashMap<>(capacity), true); }
  public LinkedHashSet(int capacity, float load) { super(new LinkedHashMap<>(capacity, load), true); }
  public LinkedHashSet(Collection<? extends E> others) {
    this();
    addAll(others);
  }
  public Object clone() { return new LinkedHashSet<E>(this); }
}
