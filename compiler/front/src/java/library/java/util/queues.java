package java.util;

// A ring in an array. It is `LinkedList` as a sequence, and `ArrayDeque` as a plain row.
@Each(Sequence, Row)
abstract class $typeRing<E> extends $type<E> implements Deque<E>, Cloneable {
  final Object[] elements = Native.roomForObjects();
  int head, size, version;
  // Throws unless `element` may be in it.
  void admit(E element) {}
  private int slot(int index) { return index < elements.length - head ? head + index : index - (elements.length - head); }
  private void grow(E element) {
    admit(element);
    if (size == elements.length) Native.outgrow();
    size++;
    version++;
  }
  private int nonEmpty(int index) {
    if (size == 0) throw new NoSuchElementException();
    return index;
  }
  public int size() { return size; }
  int version() { return version; }
  boolean goesOn(int index, int known) { return index < size; }
  E at(int index) { return (E) elements[slot(index)]; }
  void put(int index, E element) { elements[slot(index)] = element; }
  void insert(int index, E element) {
    grow(element);
    for (int i = size - 1; i > index; i--) put(i, at(i - 1));
    put(index, element);
  }
  void delete(int index) {
    size--;
    for (int i = index; i < size; i++) put(i, at(i + 1));
    version++;
  }
  public void clear() {
    size = 0;
    version++;
  }
  public void addFirst(E element) {
    grow(element);
    head = (head == 0 ? elements.length : head) - 1;
    put(0, element);
  }
  public void addLast(E element) {
    grow(element);
    put(size - 1, element);
  }
  public E getFirst() { return at(nonEmpty(0)); }
  public E getLast() { return at(nonEmpty(size - 1)); }
  public E removeFirst() {
    E first = getFirst();
    head = slot(1);
    size--;
    version++;
    return first;
  }
  public E removeLast() {
    E last = getLast();
    size--;
    version++;
    return last;
  }
  @Each(First, Last)
  public boolean offer$each(E element) {
    add$each(element);
    return true;
  }
  @Each(First, Last)
  public E peek$each() { return size == 0 ? null : get$each(); }
  @Each(First, Last)
  public E poll$each() { return size == 0 ? null : remove$each(); }
  @Each(add, offer)
  public boolean $each(E element) { return offerLast(element); }
  @Each(remove, pop)
  public E $each() { return removeFirst(); }
  public void push(E element) { addFirst(element); }
  public E poll() { return pollFirst(); }
  public E element() { return getFirst(); }
  public E peek() { return peekFirst(); }
  public boolean removeFirstOccurrence(Object element) { return remove(element); }
  public boolean removeLastOccurrence(Object element) {
    int index = size - 1;
    while (index >= 0 && !Objects.equals(element, at(index))) index--;
    if (index >= 0) delete(index);
    return index >= 0;
  }
  public Iterator<E> descendingIterator() { return new BackwardCursor<>(this); }
}

public class LinkedList<E> extends SequenceRing<E> {
  public LinkedList() {}
  public LinkedList(Collection<? extends E> others) { for (E element : others) addLast(element); }
  public Object clone() { return new LinkedList<E>(this); }
}

public class ArrayDeque<E> extends RowRing<E> {
  public ArrayDeque() {}
  public ArrayDeque(int capacity) {}
  public ArrayDeque(Collection<? extends E> others) { for (E element : others) addLast(element); }
  public ArrayDeque<E> clone() { return new ArrayDeque<>(this); }
  void admit(E element) { Objects.requireNonNull(element); }
  boolean goesOn(int index, int known) { return index < known; }
  // Whether the JDK's notices depends on the size of its array.
  void checkVersion(int expected) {
    if (version != expected) Native.refuse("a change of an `ArrayDeque` while it is gone through");
  }
}

// A binary heap.
public class PriorityQueue<E> extends Row<E> implements Queue<E> {
  private final Object[] elements = Native.roomForObjects();
  private Comparator<? super E> order;
  private int size, version;
  public PriorityQueue() {}
  public PriorityQueue(int capacity) { this(capacity, null); }
  public PriorityQueue(Comparator<? super E> order) { this.order = order; }
  public PriorityQueue(int capacity, Comparator<? super E> order) {
    if (capacity < 1) throw new IllegalArgumentException();
    this.order = order;
  }
  public PriorityQueue(Collection<? extends E> others) {
    if (others instanceof SortedSet<?> sorted) order = (Comparator) sorted.comparator();
    if (others instanceof PriorityQueue<?> queue) order = (Comparator) queue.order;
    for (E element : others) elements[grown()] = Objects.requireNonNull(element);
    for (int i = size / 2 - 1; i >= 0; i--) sink(i, at(i));
  }
  public Comparator<? super E> comparator() { return order; }
  public int size() { return size; }
  int version() { return version; }
  boolean goesOn(int index, int known) { return index < size; }
  E at(int index) { return (E) elements[index]; }
  public boolean add(E element) { return offer(element); }
  public boolean offer(E element) {
    Objects.requireNonNull(element);
    if (order == null && !(element instanceof Comparable)) throw new ClassCastException(String.ofException());
    if (size == elements.length) Native.outgrow();
    version++;
    raise(size, element);
    size++;
    return true;
  }
  public E peek() { return size == 0 ? null : at(0); }
  public E element() {
    if (size == 0) throw new NoSuchElementException();
    return at(0);
  }
  public E poll() { return size == 0 ? null : remove(); }
  public E remove() {
    E least = element();
    version++;
    if (--size > 0) sink(0, at(size));
    return least;
  }
  public boolean remove(Object element) {
    int index = find(element);
    if (index < 0) return false;
    version++;
    E moved = at(--size);
    if (index < size && sink(index, moved) == index) raise(index, moved);
    return true;
  }
  void delete(int index) { Native.refuse("removing from a `PriorityQueue` while it is gone through"); }
  public boolean removeIf(Predicate<? super E> test) {
    Objects.requireNonNull(test);
    int kept = 0, before = size;
    for (int i = 0; i < before; i++) if (!test.test(at(i))) elements[kept++] = at(i);
    if (kept == before) return false;
    version++;
    size = kept;
    for (int i = size / 2 - 1; i >= 0; i--) sink(i, at(i));
    return true;
  }
  public void clear() {
    size = 0;
    version++;
  }
  private int grown() {
    if (size == elements.length) Native.outgrow();
    return size++;
  }
  private void raise(int index, E element) {
    Native.usually("a `PriorityQueue` is a binary heap, which settles ties and the order of its iterator");
    for (; index > 0 && Order.compare(order, element, at((index - 1) / 2)) < 0; index = (index - 1) / 2) elements[index] = at((index - 1) / 2);
    elements[index] = element;
  }
  private int sink(int index, E element) {
    Native.usually("a `PriorityQueue` is a binary heap, which settles ties and the order of its iterator");
    while (index < size / 2) {
      int child = 2 * index + 1;
      if (child + 1 < size && Order.compare(order, at(child), at(child + 1)) > 0) child++;
      if (Order.compare(order, element, at(child)) <= 0) break;
      elements[index] = at(child);
      index = child;
    }
    elements[index] = element;
    return index;
  }
}
