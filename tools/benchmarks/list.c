/* The twin of list.psq. */

#include "twin.h"

#define NIL (-1)
word next[MAXSIZE], key[MAXSIZE], head, length;

bool is_list(void) {
  if (length < 0 || length > MAXSIZE) return false;
  word node = head;
  word floor = 0;
  for (int k = 0; k < length; k++) {
    if (node < 0 || node >= MAXSIZE) return false;
    if (k > 0 && key[node] < floor) return false;
    floor = key[node];
    node = next[node];
  }
  return node == NIL;
}

bool is_member(word slot) {
  word node = head;
  for (int k = 0; k < length; k++) {
    if (node == slot) return true;
    node = next[node];
  }
  return false;
}

bool has_key(word value) {
  word node = head;
  for (int k = 0; k < length; k++) {
    if (key[node] == value) return true;
    node = next[node];
  }
  return false;
}

void insert(word fresh, word value) {
  word before = NIL;
  word after = head;
  while (after != NIL && key[after] < value) {
    before = after;
    after = next[after];
  }
  key[fresh] = value;
  next[fresh] = after;
  if (before == NIL) head = fresh; else next[before] = fresh;
  length++;
}

int remove_key(word value) {
  word before = NIL;
  word node = head;
  while (node != NIL && key[node] < value) {
    before = node;
    node = next[node];
  }
  if (node == NIL || key[node] != value) return NIL;
  if (before == NIL) head = next[node]; else next[before] = next[node];
  length--;
  return node;
}

/* Makes an arbitrary list, and returns an arbitrary slot. */
static word any_list(void) {
  EACH(k, 0, MAXSIZE - 1) { next[k] = nondet_word(); key[k] = nondet_word(); }
  head = nondet_word();
  length = nondet_word();
  word any = nondet_word();
  assume(is_list() && 0 <= any && any < MAXSIZE);
  return any;
}

void check_insert(void) {
  word any = any_list(), fresh = nondet_word(), value = nondet_word();
  assume(0 <= fresh && fresh < MAXSIZE && !is_member(fresh) && length < MAXSIZE);
  word old_length = length, old_key = key[any];
  bool was_member = is_member(any);
  insert(fresh, value);
  assert(is_list());
  assert(length == old_length + 1);
  assert(is_member(any) == (any == fresh || was_member));
  assert(key[any] == (any == fresh ? value : old_key));
}

void check_remove(void) {
  word any = any_list(), value = nondet_word();
  word old_length = length, old_key = key[any];
  bool was_member = is_member(any), had_key = has_key(value);
  word rv = remove_key(value);
  assert(is_list());
  assert((rv != NIL) == had_key);
  assert(rv == NIL || key[rv] == value);
  assert(length == old_length - (rv != NIL));
  assert(is_member(any) == (any != rv && was_member));
  assert(key[any] == old_key);
}
