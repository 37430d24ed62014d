import java.lang.reflect.*;
import java.util.*;

public final class Verifier {
  private static final int MAXSIZE = /* MAXSIZE */ 0;
  // For each input, its values and how many times each is given. After them come zeros.
  private static final Map<String, Deque<long[]>> QUEUES = new HashMap<>();

  public static void main(String[] ignored) throws Throwable {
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
  public static String nondetString() { return new String(); }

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
        arguments[i] = make(entry.getParameterTypes()[i], parameters[first + i]);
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

  private static Object make(Class<?> type, String name) throws Exception {
    if (type == boolean.class) return next(name) != 0;
    if (type == byte.class) return (byte) next(name);
    if (type == char.class) return (char) next(name);
    if (type == short.class) return (short) next(name);
    if (type == long.class) return next(name);
    if (type == float.class) return Float.intBitsToFloat((int) next(name));
    if (type == double.class) return Double.longBitsToDouble(next(name));
    if (type.isPrimitive()) return (int) next(name);
    if (type == String.class) return new String();
    if (type.isArray()) {
      Class<?> element = type.getComponentType();
      int length = element == String.class ? (int) next(name + ".length") : MAXSIZE;
      String inner = element.isPrimitive() && QUEUES.containsKey(name) ? name : name + "[]";
      Object array = Array.newInstance(element, length);
      for (int i = 0; i < length; i++) Array.set(array, i, make(element, inner));
      return array;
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
        field.set(object, make(field.getType(), inner));
      }
    return object;
  }
}
