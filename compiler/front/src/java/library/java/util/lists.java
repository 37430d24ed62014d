package java.util;

abstract class Sequence<E> extends Row<E> implements List<E> {
  // These take an index that has been checked.
  void put(int index, E element) { throw new UnsupportedOperationException(); }
  void insert(int index, E element) { throw new UnsupportedOperationException(); }
  // Throws unless `index` is one from 0 to `last`.
  void check(int index, int last) {
    if (index < 0 || index > last) throw new IndexOutOfBoundsException(String.ofException());
  }

  public E get(int index) {
    check(index, size() - 1);
    return at(index);
  }
  public E set(int index, E element) {
    edit();
    E old = get(index);
    put(index, element);
    return old;
  }
  public boolean add(E element) {
    edit();
    insert(size(), element);
    return true;
  }
  public void add(int index, E element) {
    edit();
    check(index, size());
    insert(index, element);
  }
  public boolean addAll(Collection<? extends E> others) { return addAll(size(), others); }
  public boolean addAll(int index, Collection<? extends E> others) {
    edit();
    check(index, size());
    Object[] all = others.toArray();
    for (int i = 0; i < all.length; i++) insert(index + i, (E) all[i]);
    return all.length > 0;
  }
  public E remove(int index) {
    edit();
    E old = get(index);
    delete(index);
    return old;
  }
  public int indexOf(Object element) { return find(element); }
  public int lastIndexOf(Object element) {
    for (int i = size() - 1; i >= 0; i--) if (element == null ? at(i) == null : element.equals(at(i))) return i;
    return -1;
  }
  public ListIterator<E> listIterator() { return listIterator(0); }
  public ListIterator<E> listIterator(int index) {
    Objects.checkFromToIndex(index, size(), size());
    return new ListCursor<>(this, index);
  }
  public List<E> subList(int start, int end) {
    if (start < 0 || end > size()) throw new IndexOutOfBoundsException(String.ofException());
    if (start > end) throw new IllegalArgumentException(String.ofException());
    return new SubList<>(this, start, end - start);
  }
  public void sort(Comparator<? super E> order) {
    edit();
    for (int i = 1, j; i < size(); i++) {
      E next = at(i);
      for (j = i; j > 0 && Order.trusted(order, next, at(j - 1)) < 0; j--) put(j, at(j - 1));
      put(j, next);
    }
  }
  public boolean equals(Object other) {
    if (this == other) return true;
    if (!(other instanceof List<?> that) || size() != that.size()) return false;
    for (int i = 0; i < size(); i++) if (!Objects.equals(at(i), that.get(i))) return false;
    return true;
  }
  public int hashCode() {
    int hash = 1;
    for (int i = 0; i < size(); i++) hash = 31 * hash + Objects.hashCode(at(i));
    return hash;
  }
}

final class ListCursor<E> extends Cursor<E> implements ListIterator<E> {
  ListCursor(Sequence<E> list, int next) { super(list, next); }
  public boolean hasPrevious() { return next > 0; }
  public int nextIndex() { return next; }
  public int previousIndex() { return next - 1; }
  public E previous() {
    row.checkVersion(version);
    if (next == 0) throw new NoSuchElementException();
    return row.at(last = --next);
  }
  public void set(E element) {
    checkLast();
    ((Sequence<E>) row).put(last, element);
  }
  public void add(E element) {
    row.edit();
    row.checkVersion(version);
    ((Sequence<E>) row).insert(next++, element);
    accept();
  }
}

// It never moves to a larger array, since the model makes the first as long as any run needs.
abstract class Store<E> extends Sequence<E> {
  final Object[] elements = Native.roomForObjects();
  int size, version;
  public int size() { return size; }
  int version() { return version; }
  E at(int index) { return (E) elements[index]; }
  void put(int index, E element) { elements[index] = element; }
  void append(E element) {
    if (size == elements.length) Native.outgrow();
    elements[size++] = element;
    version++;
  }
  void insert(int index, E element) {
    append(element);
    for (int i = size - 1; i > index; i--) elements[i] = elements[i - 1];
    elements[index] = element;
  }
  void delete(int index) {
    size--;
    for (int i = index; i < size; i++) elements[i] = elements[i + 1];
    version++;
  }
  static void checkCapacity(int capacity) {
    if (capacity < 0) throw new IllegalArgumentException(String.ofException());
  }
  public boolean add(E element) {
    append(element);
    return true;
  }
  public void clear() {
    size = 0;
    version++;
  }
  public void sort(Comparator<? super E> order) {
    super.sort(order);
    version++;
  }
}

public class ArrayList<E> extends Store<E> implements Cloneable {
  public ArrayList() {}
  public ArrayList(int capacity) { checkCapacity(capacity); }
  public ArrayList(Collection<? extends E> others) { for (E element : others) append(element); }
  public void ensureCapacity(int capacity) {}
  public void trimToSize() { version++; }
  public Object clone() { return new ArrayList<E>(this); }
}

public class Vector<E> extends Store<E> implements Cloneable {
  public Vector() {}
  public Vector(int capacity) { checkCapacity(capacity); }
  public Vector(int capacity, int increment) { checkCapacity(capacity); }
  public Vector(Collection<? extends E> others) { for (E element : others) append(element); }
  void check(int index, int last) {
    if (index < 0 || index > last) throw new ArrayIndexOutOfBoundsException(String.ofException());
  }
  public E elementAt(int index) { return get(index); }
  public void setElementAt(E element, int index) { set(index, element); }
  public void insertElementAt(E element, int index) { add(index, element); }
  public void addElement(E element) { append(element); }
  public void removeElementAt(int index) { remove(index); }
  public boolean removeElement(Object element) { return remove(element); }
  public void removeAllElements() { clear(); }
  public E firstElement() { return at(nonEmpty(0)); }
  public E lastElement() { return at(nonEmpty(size - 1)); }
  public native Object clone();
  private int nonEmpty(int index) {
    if (size == 0) throw new NoSuchElementException();
    return index;
  }
}

public class Stack<E> extends Vector<E> {
  public Stack() {}
  public boolean empty() { return size == 0; }
  public E push(E element) {
    append(element);
    return element;
  }
  public E peek() {
    if (size == 0) throw new EmptyStackException();
    return at(size - 1);
  }
  public E pop() {
    E top = peek();
    size--;
    version++;
    return top;
  }
  public int search(Object element) {
    int index = lastIndexOf(element);
    return index < 0 ? -1 : size - index;
  }
}
