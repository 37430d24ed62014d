package java.lang;

// Backtracking over a `table` that psqc has made of a constant pattern; see `regex.rs`.
final class Regex {
  private static final int OUTSIDE = 1, START = 2, END = 3, MANY = 0xffff;
  static boolean matches(String text, String table) { return match(text, table, 0, true) >= 0; }
  static String replaceAll(String text, String table, String fresh) { return replace(text, table, fresh, true); }
  static String replaceFirst(String text, String table, String fresh) { return replace(text, table, fresh, false); }
  static String[] split(String text, String table) { return split(text, table, 0); }
  static String[] split(String text, String table, int limit) {
    ArrayList<String> parts = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= text.length() && parts.size + 1 != limit; ) {
      int end = match(text, table, at, false);
      if (end > 0) {
        parts.append(text.substring(start, at));
        start = end;
      }
      at = next(text, at, end);
    }
    if (parts.size == 0) return new String[] {text};
    parts.append(text.substring(start));
    while (limit == 0 && parts.size > 0 && parts.at(parts.size - 1).isEmpty()) parts.size--;
    return parts.toArray(new String[parts.size]);
  }
  private static String replace(String text, String table, String fresh, boolean goesOn) {
    StringBuilder changed = new StringBuilder();
    int start = -1;
    for (int at = 0; at <= text.length() && (goesOn || start < 0); ) {
      int end = match(text, table, at, false);
      if (end >= 0) {
        changed.append(text.substring(Math.max(start, 0), at)).append(fresh);
        start = end;
      }
      at = next(text, at, end);
    }
    return start < 0 ? text : changed.append(text.substring(start)).toString();
  }
  // Where the search goes on after a try at `at` that has led to `end`.
  private static int next(String text, int at, int end) {
    return end > at ? end : end == at || at == text.length() ? at + 1 : at + Character.charCount(text.codePointAt(at));
  }
  // The end of the match that starts at `at`, or -1.
  private static int match(String text, String table, int at, boolean isWhole) {
    int length = table.value[0], items = (table.value.length - 1) / length;
    // For each item, how often it has matched and where that has ended.
    int[] taken = items < 2 ? null : new int[2 * items];
    int item = 0, count = -1;
    while (item < items || isWhole && at < text.value.length) {
      int row = 1 + item * length;
      if (item < items && count < 0) {
        int kind = table.value[row], most = table.value[row + 2];
        count = kind == START && at == 0 || kind == END && endsAt(text, at) ? 1 : 0;
        for (; kind < START && (most == MANY || count < most) && at < text.value.length && takes(table, row, text.codePointAt(at)); count++) {
          at += Character.charCount(text.codePointAt(at));
        }
      }
      if (item < items && count >= table.value[row + 1]) {
        if (taken != null) taken[item] = count;
        if (taken != null) taken[items + item] = at;
        item++;
        count = -1;
        continue;
      }
      // The latest item that has matched anything gives one back.
      do if (taken == null || --item < 0) return -1; while (taken[item] == 0);
      count = taken[item] - 1;
      at = taken[items + item] - 1;
      if (at > 0 && Character.isSurrogatePair(text.value[at - 1], text.value[at])) at--;
    }
    return at;
  }
  private static boolean takes(String table, int row, int point) {
    boolean isWithin = false;
    for (int i = row + 3; i < row + table.value[0]; i += 2) isWithin |= table.value[i] <= point && point <= table.value[i + 1];
    return isWithin != (table.value[row] == OUTSIDE);
  }
  // `$`, which allows one last line end.
  private static boolean endsAt(String text, int at) {
    int left = text.value.length - at;
    if (left != 1) return left == 0 || left == 2 && text.endsWith("\r\n");
    char c = text.value[at];
    return c == '\n' ? !text.endsWith("\r\n") : c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
  }
}
