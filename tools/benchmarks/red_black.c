/* The twin of red_black.psq. Its loops and recursions stop at the depth of the tallest tree. */

#include "twin.h"

#define NIL 0
#define BROKEN (-1)
#define SLOTS (MAXSIZE + 1)
/* The most nodes on a path of a red-black tree with MAXSIZE nodes. */
#define DEEPEST (2 * DIGITS(MAXSIZE + 2) - 4 + (MAXSIZE + 2 >= 3 << (DIGITS(MAXSIZE + 2) - 2)))
word left[SLOTS], right[SLOTS], parent[SLOTS], key[SLOTS], root, size;
bool red[SLOTS];

bool is_slot(word n) { return 1 <= n && n <= MAXSIZE; }

word nodes(word n, word above, word low, word high, word blacks, word room, int depth) {
  if (n == NIL) return blacks == 0 ? 0 : BROKEN;
  if (depth == 0) return BROKEN;
  if (room == 0 || !is_slot(n) || parent[n] != above) return BROKEN;
  if (low != NIL && key[n] <= key[low] || high != NIL && key[n] >= key[high]) return BROKEN;
  if (red[n] ? above == NIL || red[above] : blacks == 0) return BROKEN;
  word below = red[n] ? blacks : blacks - 1;
  word before = nodes(left[n], n, low, n, below, room - 1, depth - 1);
  if (before == BROKEN) return BROKEN;
  word after = nodes(right[n], n, n, high, below, room - 1 - before, depth - 1);
  return after == BROKEN ? BROKEN : before + 1 + after;
}

bool is_tree(void) {
  if (red[NIL] || size < 0 || size > MAXSIZE) return false;
  word blacks = 0;
  word n = root;
  for (int depth = 0; depth < DEEPEST && is_slot(n); depth++) {
    if (!red[n]) blacks++;
    n = left[n];
  }
  return nodes(root, NIL, NIL, NIL, blacks, MAXSIZE, DEEPEST) == size;
}

bool is_under(word n, word slot, int depth) {
  if (depth == 0) return false;
  return n != NIL
      && (n == slot || is_under(left[n], slot, depth - 1) || is_under(right[n], slot, depth - 1));
}

void replace(word n, word other) {
  word p = parent[n];
  if (p == NIL) root = other;
  else if (left[p] == n) left[p] = other;
  else right[p] = other;
  parent[other] = p;
}

void rotate_left(word x) {
  word y = right[x];
  word middle = left[y];
  right[x] = middle;
  if (middle != NIL) parent[middle] = x;
  replace(x, y);
  left[y] = x;
  parent[x] = y;
}

void rotate_right(word x) {
  word y = left[x];
  word middle = right[y];
  left[x] = middle;
  if (middle != NIL) parent[middle] = x;
  replace(x, y);
  right[y] = x;
  parent[x] = y;
}

word insert(word value, word fresh) {
  word above = NIL;
  word n = root;
  WHILE(n != NIL, DEEPEST) {
    if (value == key[n]) return n;
    above = n;
    n = value < key[n] ? left[n] : right[n];
  }
  size++;
  key[fresh] = value; left[fresh] = NIL; right[fresh] = NIL; parent[fresh] = above;
  red[fresh] = true;
  if (above == NIL) root = fresh;
  else if (value < key[above]) left[above] = fresh;
  else right[above] = fresh;

  n = fresh;
  WHILE(red[parent[n]], DEEPEST / 2) {
    word p = parent[n];
    word g = parent[p];
    bool on_left = p == left[g];
    word uncle = on_left ? right[g] : left[g];
    red[g] = true;
    if (!red[uncle]) {
      if (on_left) {
        if (n == right[p]) { rotate_left(p); p = n; }
        rotate_right(g);
      } else {
        if (n == left[p]) { rotate_right(p); p = n; }
        rotate_left(g);
      }
      red[p] = false;
      break;
    }
    red[p] = false; red[uncle] = false;
    n = g;
  }
  red[root] = false;
  return fresh;
}

void rebalance(word n) {
  WHILE(n != root && !red[n], DEEPEST) {
    word p = parent[n];
    bool on_left = n == left[p];
    word sibling = on_left ? right[p] : left[p];
    if (red[sibling]) {
      red[sibling] = false; red[p] = true;
      if (on_left) rotate_left(p); else rotate_right(p);
      sibling = on_left ? right[p] : left[p];
    }
    word near = on_left ? left[sibling] : right[sibling];
    word far = on_left ? right[sibling] : left[sibling];
    if (red[near] || red[far]) {
      if (!red[far]) {
        if (on_left) rotate_right(sibling); else rotate_left(sibling);
        far = sibling;
        sibling = near;
      }
      red[sibling] = red[p]; red[p] = false; red[far] = false;
      if (on_left) rotate_left(p); else rotate_right(p);
      return;
    }
    red[sibling] = true;
    n = p;
  }
  red[n] = false;
}

void remove_node(word z) {
  word y = z;
  if (left[z] != NIL && right[z] != NIL) {
    y = right[z];
    WHILE(left[y] != NIL, DEEPEST) y = left[y];
  }
  word orphan = left[y] != NIL ? left[y] : right[y];
  bool was_red = red[y];
  replace(y, orphan);
  if (y != z) {
    replace(z, y);
    left[y] = left[z]; parent[left[y]] = y;
    right[y] = right[z]; parent[right[y]] = y;
    red[y] = red[z];
  }
  size--;
  if (!was_red) rebalance(orphan);
}

static bool holds(word slot) { return is_under(root, slot, DEEPEST); }

/* Makes an arbitrary tree, and returns an arbitrary slot. */
static word any_tree(void) {
  EACH(n, 0, MAXSIZE) {
    left[n] = nondet_word(); right[n] = nondet_word(); parent[n] = nondet_word();
    key[n] = nondet_word();
    red[n] = nondet_bool();
  }
  root = nondet_word();
  size = nondet_word();
  word any = nondet_word();
  assume(is_tree() && is_slot(any));
  return any;
}

void check_insert(void) {
  word any = any_tree(), value = nondet_word(), fresh = nondet_word();
  assume(size < MAXSIZE && is_slot(fresh) && !holds(fresh));
  word old_size = size, old_key = key[any];
  bool was_in = holds(any);
  word rv = insert(value, fresh);
  assert(is_tree());
  assert(holds(rv) && key[rv] == value);
  assert(size == old_size + (rv == fresh));
  assert(holds(any) == (any == rv || was_in));
  assert(any == fresh || key[any] == old_key);
}

void check_remove(void) {
  word any = any_tree(), z = nondet_word();
  assume(holds(z));
  word old_size = size, old_key = key[any];
  bool was_in = holds(any);
  remove_node(z);
  assert(is_tree());
  assert(size == old_size - 1);
  assert(holds(any) == (any != z && was_in));
  assert(key[any] == old_key);
}
