package java.util;

// Every collection of the library is a row, which is read by index in the order of its iterator.
abstract class Row<E> implements Collection<E> {
  abstract E at(int index);
  void delete(int index) { throw new UnsupportedOperationException(); }
  // How often its structure has changed.
  int version() { return 0; }
  // These start each change, and whatever depends on the order.
  void edit() {}
  void order() {}
  // Whether an iterator has an element at `index`. The row has had `size` since that last changed it.
  boolean goesOn(int index, int size) { return index != size(); }
  void checkVersion(int expected) {
    if (version() != expected) throw new ConcurrentModificationException();
  }
  int find(Object element) {
    for (int i = 0; i < size(); i++) if (element == null ? at(i) == null : element.equals(at(i))) return i;
    return -1;
  }

  public boolean isEmpty() { return size() == 0; }
  public boolean contains(Object element) { return find(element) >= 0; }
  public boolean containsAll(Collection<?> others) {
    for (Object element : others) if (!contains(element)) return false;
    return true;
  }
  public Iterator<E> iterator() {
    order();
    return new Cursor<>(this, 0);
  }
  public void forEach(Consumer<? super E> action) {
    Objects.requireNonNull(action);
    order();
    for (int i = 0, version = version(); i < size(); i++) {
      action.accept(at(i));
      checkVersion(version);
    }
  }
  public Object[] toArray() { return filled(new Object[size()]); }
  public <T> T[] toArray(T[] array) {
    if (array.length > size()) array[size()] = null;
    return filled(array.length < size() ? array.like(size()) : array);
  }
  private <T> T[] filled(T[] array) {
    order();
    for (int i = 0; i < size(); i++) array[i] = (T) at(i);
    return array;
  }
  public boolean add(E element) { throw new UnsupportedOperationException(); }
  public boolean addAll(Collection<? extends E> others) {
    edit();
    boolean hasChanged = false;
    for (E element : others) hasChanged |= add(element);
    return hasChanged;
  }
  public boolean remove(Object element) {
    edit();
    int index = find(element);
    if (index >= 0) delete(index);
    return index >= 0;
  }
  public boolean removeAll(Collection<?> others) { return removeIf(others::contains); }
  public boolean retainAll(Collection<?> others) {
    Objects.requireNonNull(others);
    return removeIf(element -> !others.contains(element));
  }
  public boolean removeIf(Predicate<? super E> test) {
    edit();
    return Collection.super.removeIf(test);
  }
  public void clear() {
    edit();
    while (size() > 0) delete(size() - 1);
  }
  public String toString() {
    StringBuilder text = new StringBuilder("[");
    for (int i = 0; i < size(); i++) text.append(i > 0 ? ", " : "").append(at(i) == this ? "(this Collection)" : at(i));
    return String.composed(whole -> { order(); whole.append(text).append(']'); });
  }
}

class Cursor<E> implements Iterator<E> {
  final Row<E> row;
  // The index of the next element, and of the one that was given last.
  int next, last = -1, size, version;
  Cursor(Row<E> row, int next) {
    this.row = row;
    this.next = next;
    accept();
  }
  public boolean hasNext() { return row.goesOn(next, size); }
  public E next() {
    row.checkVersion(version);
    if (next >= size) throw new NoSuchElementException();
    return row.at(last = next++);
  }
  public void remove() {
    checkLast();
    row.delete(next = last);
    accept();
  }
  void checkLast() {
    row.edit();
    if (last < 0) throw new IllegalStateException();
    row.checkVersion(version);
  }
  // Takes the row as it is now.
  void accept() {
    last = -1;
    size = row.size();
    version = row.version();
  }
}

final class BackwardCursor<E> extends Cursor<E> {
  BackwardCursor(Row<E> row) { super(row, row.size()); }
  public boolean hasNext() { return next > 0; }
  public E next() {
    row.checkVersion(version);
    if (next == 0) throw new NoSuchElementException();
    return row.at(last = --next);
  }
}

public final class Collections {
  public static <T> List<T> emptyList() { return nCopies(0, null); }
  public static <T> Set<T> emptySet() { return new FixedSet<>(Collections.<T>nCopies(0, null)); }
  public static <K, V> Map<K, V> emptyMap() { return unmodifiableMap(new LinkedHashMap<K, V>()); }
  public static <T> Iterator<T> emptyIterator() { return Collections.<T>emptyList().iterator(); }
  public static <T> List<T> singletonList(T element) { return nCopies(1, element); }
  public static <T> Set<T> singleton(T element) { return new FixedSet<>(nCopies(1, element)); }
  public static <K, V> Map<K, V> singletonMap(K key, V value) {
    Map<K, V> map = new LinkedHashMap<>();
    map.put(key, value);
    return unmodifiableMap(map);
  }
  public static <T> List<T> nCopies(int count, T element) {
    if (count < 0) throw new IllegalArgumentException(String.ofException());
    return new Sequence<T>() {
      public int size() { return count; }
      T at(int index) { return element; }
    };
  }
  public static <T> Collection<T> unmodifiableCollection(Collection<? extends T> all) { return new ReadOnlyRow<>(row(all)); }
  public static <T> List<T> unmodifiableList(List<? extends T> list) { return new ReadOnlyList<>(row(list)); }
  public static <T> Set<T> unmodifiableSet(Set<? extends T> set) { return new ReadOnlySet<>(row(set)); }
  public static <K, V> Map<K, V> unmodifiableMap(Map<? extends K, ? extends V> map) {
    if (!(Objects.requireNonNull(map) instanceof Table)) Native.refuse("an unmodifiable view of a program's own map");
    return new ReadOnlyMap<>((Table<K, V>) map);
  }
  private static <T> Row<T> row(Collection<? extends T> all) {
    if (!(Objects.requireNonNull(all) instanceof Row)) Native.refuse("an unmodifiable view of a program's own collection");
    return (Row<T>) all;
  }
  public static <T> Enumeration<T> enumeration(Collection<T> all) {
    Iterator<T> each = all.iterator();
    return new Enumeration<T>() {
      public boolean hasMoreElements() { return each.hasNext(); }
      public T nextElement() { return each.next(); }
    };
  }

  public static <T> boolean addAll(Collection<? super T> all, T... elements) {
    boolean hasChanged = false;
    for (T element : elements) hasChanged |= all.add(element);
    return hasChanged;
  }
  public static int frequency(Collection<?> all, Object wanted) {
    int count = 0;
    for (Object element : all) if (wanted == null ? element == null : wanted.equals(element)) count++;
    return count;
  }
  public static boolean disjoint(Collection<?> one, Collection<?> other) {
    for (Object element : other) if (one.contains(element)) return false;
    return true;
  }
  public static <T> T min(Collection<? extends T> all) { return extreme(all, null, -1); }
  public static <T> T max(Collection<? extends T> all) { return extreme(all, null, 1); }
  public static <T> T min(Collection<? extends T> all, Comparator<? super T> order) { return extreme(all, order, -1); }
  public static <T> T max(Collection<? extends T> all, Comparator<? super T> order) { return extreme(all, order, 1); }
  private static <T> T extreme(Collection<? extends T> all, Comparator<? super T> order, int sign) {
    Iterator<? extends T> each = all.iterator();
    T best = each.next();
    while (each.hasNext()) {
      T next = each.next();
      if (Integer.signum(Order.compare(order, next, best)) == sign) best = next;
    }
    return best;
  }
  public static <T> Comparator<T> reverseOrder() { return reverseOrder(null); }
  public static <T> Comparator<T> reverseOrder(Comparator<T> order) { return (first, second) -> Order.compare(order, second, first); }
  public static <T extends Comparable<? super T>> void sort(List<T> list) { list.sort(null); }
  public static <T> void sort(List<T> list, Comparator<? super T> order) { list.sort(order); }
  public static <T> int binarySearch(List<? extends Comparable<? super T>> list, T key) { return binarySearch((List<T>) list, key, null); }
  public static <T> int binarySearch(List<? extends T> list, T key, Comparator<? super T> order) {
    return Arrays.bisect(0, list.size(), index -> Order.compare(order, list.get(index), key));
  }
  public static void swap(List<?> list, int i, int j) { ((List) list).set(i, ((List) list).set(j, list.get(i))); }
  public static void reverse(List<?> list) { for (int i = 0, j = list.size() - 1; i < j; i++, j--) swap(list, i, j); }
  public static <T> void fill(List<? super T> list, T element) { for (int i = 0; i < list.size(); i++) list.set(i, element); }
  public static void shuffle(List<?> list) { shuffle(list, new Random()); }
  public static void shuffle(List<?> list, Random random) { for (int i = list.size(); i > 1; i--) swap(list, i - 1, random.nextInt(i)); }
}
