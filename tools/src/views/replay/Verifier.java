import java.lang.reflect.*;
import java.util.*;

public final class Verifier {
  private static final int MAXSIZE = /* MAXSIZE */ 0;
  // For each input, its values and how many times each is given. After them come zeros.
  private static final Map<String, Deque<long[]>> QUEUES = new HashMap<>();

  public static void main(String[] ignored) throws Throwable {
    System.setIn(new java.io.SequenceInputStream(new Enumeration<java.io.InputStream>() {
      boolean isAsked, isTaken;
      public boolean hasMoreElements() { return !isTaken; }
      public java.io.InputStream nextElement() {
        // The first part is asked for at once, and the second when the program reads.
        isTaken = isAsked;
        isAsked = true;
        return new java.io.ByteArrayInputStream(isTaken ? nondetString().getBytes() : new byte[0]);
      }
    }));
    /* the run */
  }

  public static void assume(boolean holds) {
    if (holds) return;
    System.err.println("replay: an assumption does not hold");
    Runtime.getRuntime().halt(0);
  }

  public static boolean nondetBoolean() { return next("nondetBoolean()") != 0; }
  public static byte nondetByte() { return (byte) next("nondetByte()"); }
  public static char nondetChar() { return (char) next("nondetChar()"); }
  public static short nondetShort() { return (short) next("nondetShort()"); }
  public static int nondetInt() { return (int) next("nondetInt()"); }
  public static long nondetLong() { return next("nondetLong()"); }
  public static float nondetFloat() { return Float.intBitsToFloat((int) next("nondetFloat()")); }
  public static double nondetDouble() { return Double.longBitsToDouble(next("nondetDouble()")); }
  public static String nondetString() { return text("nondetString()"); }
  /* more */

  private static void give(String name, String runs) {
    for (String run : runs.split(" ")) {
      String[] parts = (run + "*1").split("\\*");
      QUEUES.computeIfAbsent(name, key -> new ArrayDeque<>())
          .add(new long[] {Long.parseLong(parts[0]), Long.parseLong(parts[1])});
    }
  }

  private static long next(String name) {
    Deque<long[]> queue = QUEUES.get(name);
    if (queue == null || queue.isEmpty()) return 0;
    return (--queue.peek()[1] == 0 ? queue.poll() : queue.peek())[0];
  }

  private static void start(String owner, String name, String... parameters) throws Throwable {
    Class<?> type = Class.forName(owner);
    int first = parameters.length > 0 && parameters[0].equals("this") ? 1 : 0;
    boolean constructs = name.startsWith("<") || name.equals(type.getSimpleName());
    for (Executable entry : constructs ? type.getDeclaredConstructors() : type.getDeclaredMethods()) {
      if (entry.getParameterCount() != parameters.length - first) continue;
      if (!constructs && !entry.getName().equals(name)) continue;
      Object self = first == 1 && !constructs ? make(type, "this") : null;
      Object[] arguments = new Object[entry.getParameterCount()];
      for (int i = 0; i < arguments.length; i++)
        arguments[i] = make(entry.getGenericParameterTypes().length == arguments.length
            ? entry.getGenericParameterTypes()[i] : entry.getParameterTypes()[i], parameters[first + i]);
      entry.setAccessible(true);
      try {
        if (constructs) ((Constructor<?>) entry).newInstance(arguments);
        else ((Method) entry).invoke(self, arguments);
        return;
      } catch (InvocationTargetException failure) {
        throw failure.getCause();
      }
    }
    throw new NoSuchMethodException(owner + "." + name);
  }

  private static String text(String name) {
    char[] text = new char[QUEUES.containsKey(name + ".length") ? (int) next(name + ".length") : MAXSIZE];
    for (int i = 0; i < text.length; i++) text[i] = (char) next(QUEUES.containsKey(name) ? name : name + "[]");
    return new String(text);
  }

  // The class that psqc takes for a type.
  private static Class<?> chosen(Type type) {
    if (type instanceof ParameterizedType) return chosen(((ParameterizedType) type).getRawType());
    if (type instanceof WildcardType) return chosen(((WildcardType) type).getUpperBounds()[0]);
    if (type instanceof GenericArrayType)
      return Array.newInstance(chosen(((GenericArrayType) type).getGenericComponentType()), 0).getClass();
    if (type instanceof TypeVariable) {
      Class<?> bound = chosen(((TypeVariable<?>) type).getBounds()[0]);
      return bound == Object.class ? Integer.class : bound;
    }
    Class<?> own = (Class<?>) type;
    if (own.getClassLoader() == null && own != Object.class)
      for (Class<?> usual : new Class<?>[] {Integer.class, String.class, ArrayList.class,
          ArrayDeque.class, HashSet.class, TreeSet.class, HashMap.class, TreeMap.class})
        if (own.isAssignableFrom(usual)) return usual;
    return own;
  }

  private static Type argument(Type type, int position) {
    return type instanceof ParameterizedType ? ((ParameterizedType) type).getActualTypeArguments()[position] : Object.class;
  }

  @SuppressWarnings("unchecked")
  private static Object make(Type declared, String name) throws Exception {
    Class<?> type = chosen(declared);
    if (type == boolean.class || type == Boolean.class) return next(name) != 0;
    if (type == byte.class || type == Byte.class) return (byte) next(name);
    if (type == char.class || type == Character.class) return (char) next(name);
    if (type == short.class || type == Short.class) return (short) next(name);
    if (type == int.class || type == Integer.class) return (int) next(name);
    if (type == long.class || type == Long.class) return next(name);
    if (type == float.class || type == Float.class) return Float.intBitsToFloat((int) next(name));
    if (type == double.class || type == Double.class) return Double.longBitsToDouble(next(name));
    if (type == String.class) return text(name + ".value");
    if (type.isArray()) {
      Type element = declared instanceof GenericArrayType
          ? ((GenericArrayType) declared).getGenericComponentType() : type.getComponentType();
      int length = QUEUES.containsKey(name + ".length") ? (int) next(name + ".length") : MAXSIZE;
      String inner = type.getComponentType().isPrimitive() && QUEUES.containsKey(name) ? name : name + "[]";
      Object array = Array.newInstance(type.getComponentType(), length);
      for (int i = 0; i < length; i++) Array.set(array, i, make(element, inner));
      return array;
    }
    if (type.getClassLoader() == null && Collection.class.isAssignableFrom(type)) {
      Collection<Object> all = (Collection<Object>) type.getConstructor().newInstance();
      for (int i = 0; i < MAXSIZE; i++) all.add(make(argument(declared, 0), name + "[]"));
      return all;
    }
    if (type.getClassLoader() == null && Map.class.isAssignableFrom(type)) {
      Map<Object, Object> all = (Map<Object, Object>) type.getConstructor().newInstance();
      for (int i = 0; i < MAXSIZE; i++)
        all.put(make(argument(declared, 0), name + ".keys[]"), make(argument(declared, 1), name + ".values[]"));
      return all;
    }
    if (type.isEnum()) {
      int chosen = type.getEnumConstants().length - 1;
      while (chosen > 0 && next(name) == 0) chosen--;
      return type.getEnumConstants()[chosen];
    }
    // No constructor runs: the fields are arbitrary.
    Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
    unsafe.setAccessible(true);
    Object object = unsafe.getType().getMethod("allocateInstance", Class.class).invoke(unsafe.get(null), type);
    for (Class<?> owner = type; owner.getClassLoader() != null; owner = owner.getSuperclass())
      for (Field field : owner.getDeclaredFields()) {
        String inner = name + "." + field.getName();
        boolean isGiven = QUEUES.keySet().stream().anyMatch(key -> key.startsWith(inner));
        if (Modifier.isStatic(field.getModifiers()) || !isGiven) continue;
        field.setAccessible(true);
        field.set(object, make(field.getGenericType(), inner));
      }
    return object;
  }
}
