// A class here that declares no constructors has those of its superclass.
package java.lang;

public class Throwable {
  private String message;
  private Throwable cause;
  private boolean hasCause;
  public Throwable() { fillInStackTrace(); }
  public Throwable(String message) {
    fillInStackTrace();
    this.message = message;
  }
  public Throwable(String message, Throwable cause) { this(message, cause, true, true); }
  public Throwable(Throwable cause) {
    fillInStackTrace();
    message = cause == null ? null : cause.toString();
    this.cause = cause;
    hasCause = true;
  }
  protected Throwable(String message, Throwable cause, boolean suppresses, boolean hasStackTrace) {
    if (hasStackTrace) fillInStackTrace();
    this.message = message;
    this.cause = cause;
    hasCause = true;
  }
  public String getMessage() { return message == String.ofException() ? String.unknownMessage() : message; }
  public String getLocalizedMessage() { return getMessage(); }
  public Throwable getCause() { return cause; }
  public Throwable initCause(Throwable cause) {
    if (hasCause) throw new IllegalStateException(String.ofException(), this);
    if (cause == this) throw new IllegalArgumentException(String.ofException(), this);
    this.cause = cause;
    hasCause = true;
    return this;
  }
  public Throwable fillInStackTrace() { return this; }
  public String toString() {
    String own = getLocalizedMessage();
    return String.composed(text -> text.append(getClass().getName()).append(own == null ? "" : ": " + own));
  }
  public void printStackTrace() {
    toString();
    // The JDK stops at a cause that it has printed before.
    int count = 1;
    for (Throwable next = getCause(); next != null; next = next.getCause()) {
      next.toString();
      Throwable earlier = this;
      for (int i = count++; i > 0 && earlier != null; i--, earlier = earlier.cause) if (earlier == next) return;
    }
  }
}

public class AssertionError extends Error {
  public AssertionError() {}
  public AssertionError(String message, Throwable cause) { super(message, cause); }
  public AssertionError(Object detail) {
    super(String.valueOf(detail));
    if (detail instanceof Throwable cause) initCause(cause);
  }
  @Each(boolean, char, int, long, float, double)
  public AssertionError($each detail) { super(String.valueOf(detail)); }
}

public class Error extends Throwable {}
public class Exception extends Throwable {}
@Each(CloneNotSupported, Interrupted, ReflectiveOperation, Runtime)
public class $typeException extends Exception {}
@Each(ClassNotFound, IllegalAccess, Instantiation, NoSuchField, NoSuchMethod)
public class $typeException extends ReflectiveOperationException {}
@Each(Arithmetic, ArrayStore, ClassCast, IllegalArgument, IllegalMonitorState, IllegalState, IndexOutOfBounds)
public class $typeException extends RuntimeException {}
@Each(NegativeArraySize, NullPointer, Security, UnsupportedOperation)
public class $typeException extends RuntimeException {}
@Each(Array, String)
public class $typeIndexOutOfBoundsException extends IndexOutOfBoundsException {}
public class NumberFormatException extends IllegalArgumentException {}

package java.util;

@Each(ConcurrentModification, EmptyStack, NoSuchElement)
public class $typeException extends RuntimeException {}
public class InputMismatchException extends NoSuchElementException {}
// It stands for its subclasses too.
public class IllegalFormatException extends IllegalArgumentException {}

package java.io;

public class IOException extends Exception {}
@Each(EOF, FileNotFound, UnsupportedEncoding)
public class $typeException extends IOException {}
public class UncheckedIOException extends RuntimeException {}
