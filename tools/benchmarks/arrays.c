/* The twin of arrays.psq. */

#include "twin.h"

word a[MAXSIZE];

static void fill(void) { EACH(k, 0, MAXSIZE - 1) a[k] = nondet_word(); }

static int any_length(void) {
  int n = nondet_word();
  assume(0 <= n && n <= MAXSIZE);
  return n;
}

static bool is_sorted(int n) {
  bool sorted = true;
  EACH(k, 0, MAXSIZE - 2) sorted &= k > n - 2 || a[k] <= a[k + 1];
  return sorted;
}

static int occurrences(int n, word v) {
  int count = 0;
  EACH(k, 0, MAXSIZE - 1) count += k < n && a[k] == v;
  return count;
}

static int search(word key, int lo, int hi) {
  for (int i = lo; i <= hi; i++)
    if (a[i] == key) return i;
  return -1;
}

void check_search(void) {
  word key = nondet_word(), lo = nondet_word(), hi = nondet_word();
  fill();
  assume(0 <= lo && lo <= hi && hi < MAXSIZE);
  int rv = search(key, lo, hi);
  assert(rv == -1 || (lo <= rv && rv <= hi && a[rv] == key));
  EACH(k, 0, MAXSIZE - 1) assert(rv != -1 || k < lo || k > hi || a[k] != key);
}

static int binary_search(int n, word key) {
  int lo = 0;
  int hi = n - 1;
  WHILE(lo <= hi, DIGITS(MAXSIZE)) {
    int mid = (lo + hi) / 2;
    if (a[mid] == key) return mid;
    if (a[mid] < key) lo = mid + 1; else hi = mid - 1;
  }
  return -1;
}

void check_binary_search(void) {
  word n = any_length(), key = nondet_word();
  fill();
  assume(is_sorted(n));
  int rv = binary_search(n, key);
  assert(is_sorted(n));
  assert(rv == -1 || (0 <= rv && rv < n && a[rv] == key));
  EACH(k, 0, MAXSIZE - 1) assert(rv != -1 || k >= n || a[k] != key);
}

static void bubble_sort(int n) {
  for (int i = n - 1; i > 0; i--)
    for (int j = 0; j < i; j++)
      if (a[j] > a[j + 1]) { int t = a[j]; a[j] = a[j + 1]; a[j + 1] = t; }
}

static void selection_sort(int n) {
  for (int i = 0; i < n - 1; i++) {
    int least = i;
    for (int j = i + 1; j < n; j++)
      if (a[j] < a[least]) least = j;
    int t = a[i]; a[i] = a[least]; a[least] = t;
  }
}

static void check_sort(bool by_bubbles) {
  word n = any_length(), v = nondet_word();
  fill();
  int before = occurrences(n, v);
  if (by_bubbles) bubble_sort(n); else selection_sort(n);
  assert(is_sorted(n));
  assert(occurrences(n, v) == before);
}

void check_bubble_sort(void) { check_sort(true); }

void check_selection_sort(void) { check_sort(false); }

static int partition(int n, word pivot) {
  int cursor = 0;
  for (int j = 0; j < n; j++)
    if (a[j] < pivot) { int t = a[cursor]; a[cursor] = a[j]; a[j] = t; cursor++; }
  return cursor;
}

void check_partition(void) {
  word n = any_length(), pivot = nondet_word(), v = nondet_word();
  fill();
  int before = occurrences(n, v);
  int rv = partition(n, pivot);
  assert(0 <= rv && rv <= n);
  EACH(k, 0, MAXSIZE - 1) assert(k >= n || (a[k] < pivot) == (k < rv));
  assert(occurrences(n, v) == before);
}
