// Reading and writing numbers.
package java.lang;

@Each(int, long)
final class $TypeNumeral {
  // Counts below zero, since `least` has no negation.
  static $type parse(String text, int radix, $type least) {
    require(text != null && text.value.length > 0 && 2 <= radix && radix <= 36);
    boolean isNegative = text.value[0] == '-';
    int start = isNegative || text.value[0] == '+' ? 1 : 0;
    require(start < text.value.length);
    $type limit = isNegative ? least : least + 1, sum = 0;
    for (int i = start; i < text.value.length; i++) {
      int digit = Character.digit(text.value[i], radix);
      require(digit >= 0 && sum >= limit / radix && sum * radix >= limit + digit);
      sum = sum * radix - digit;
    }
    return isNegative ? sum : -sum;
  }
  static $type parseUnsigned(String text, int radix) {
    require(text != null && text.value.length > 0 && 2 <= radix && radix <= 36);
    int start = text.value[0] == '+' ? 1 : 0;
    require(start < text.value.length);
    $type sum = 0;
    for (int i = start; i < text.value.length; i++) {
      int digit = Character.digit(text.value[i], radix);
      require(digit >= 0 && $Box.compareUnsigned(sum, $Box.divideUnsigned(-1 - digit, radix)) <= 0);
      sum = sum * radix + digit;
    }
    return sum;
  }
  private static void require(boolean isNumber) {
    if (!isNumber) throw new NumberFormatException(String.ofException());
  }
}

// A number is written only if it has so few digits that one rounded operation converts them.
final class Decimal {
  static void write(StringBuilder text, double x, boolean isFloat) {
    double size = Math.abs(x);
    if (x == x && Double.bitsOf(x) < 0) text.append('-');
    if (!Double.isFinite(x)) {
      text.append(x != x ? "NaN" : "Infinity");
      return;
    }
    if (size != 0 && (size < 1e-3 || size >= 1e7)) Native.refuse("the text of a number that has an exponent");
    int places = Math.max(1, places(size, isFloat));
    writeFixed(text, Math.round(size * power(places)), places);
  }
  // `%f`, which rounds those digits half up.
  static void write(StringBuilder text, double size, int wanted) {
    int places = places(size, false);
    long digits = Math.round(size * power(places)), unit = (long) power(places - wanted);
    writeFixed(text, (digits + unit / 2) / unit, Math.min(places, wanted));
    if (places == 0 && wanted > 0) text.append('.');
    for (int i = places; i < wanted; i++) text.append('0');
  }
  static double parse(String whole, boolean isFloat) {
    String text = whole.trim();
    int at = text.startsWith("-") || text.startsWith("+") ? 1 : 0, end = text.length();
    double sign = text.startsWith("-") ? -1 : 1;
    if (end == at + 3 && text.endsWith("NaN")) return Double.NaN;
    if (end == at + 8 && text.endsWith("Infinity")) return sign * Double.POSITIVE_INFINITY;
    if (text.regionMatches(true, at, "0x", 0, 2)) Native.refuse("reading a hexadecimal floating-point number");
    if (end > at && "dDfF".indexOf(text.charAt(end - 1)) >= 0) end--;
    // Of more than 30 digits, the last stands for the rest. `others` starts with a 1 that is no digit.
    long digits = 0, others = 1, exponent = 0;
    boolean hasPoint = false, hasDigit = false;
    for (; at < end && (isDigit(text.charAt(at)) || text.charAt(at) == '.' && !hasPoint); at++) {
      if (text.charAt(at) == '.') {
        hasPoint = true;
        continue;
      }
      hasDigit = true;
      int digit = text.charAt(at) - '0';
      if (digits < 100_000_000_000_000L) digits = digits * 10 + digit;
      else if (others < 1_000_000_000_000_000L) others = others * 10 + digit;
      else {
        others |= Math.min(digit, 1);
        exponent++;
      }
      if (hasPoint) exponent--;
    }
    if (at < end && (text.charAt(at) | 32) == 'e') {
      boolean isNegative = ++at < end && text.charAt(at) == '-';
      if (isNegative || at < end && text.charAt(at) == '+') at++;
      long written = 0;
      for (hasDigit &= at < end; at < end && isDigit(text.charAt(at)); at++) written = Math.min(written, 1L << 40) * 10 + text.charAt(at) - '0';
      exponent += isNegative ? -written : written;
    }
    if (!hasDigit || at < end) throw new NumberFormatException(String.ofException());
    if (digits == 0) return sign * 0;
    if (others != 1 || isFloat && digits > 1 << 24 || Math.abs(exponent) > (isFloat ? 10 : 22)) {
      return sign * (isFloat ? Float.nearest(digits, others, exponent, 10) : Double.nearest(digits, others, exponent, 10));
    }
    return sign * (exponent < 0 ? digits / power((int) -exponent) : digits * power((int) exponent));
  }
  // The fewest places after the point that give `size` back.
  private static int places(double size, boolean isFloat) {
    for (int places = 0; places <= 22 && size * power(places) < 1e15; places++) {
      double near = Math.round(size * power(places)) / power(places);
      if ((isFloat ? (float) near : near) == size) return places;
    }
    Native.refuse("the text of a floating-point number of more than 15 digits");
    return 0;
  }
  private static void writeFixed(StringBuilder text, long digits, int places) {
    String all = Long.toString(digits);
    for (int i = all.length(); i <= places; i++) text.append('0');
    text.append(all);
    if (places > 0) text.insert(text.length() - places, '.');
  }
  private static double power(int exponent) {
    double power = 1;
    for (int i = 0; i < exponent; i++) power *= 10;
    return power;
  }
  private static boolean isDigit(char c) { return '0' <= c && c <= '9'; }
}
