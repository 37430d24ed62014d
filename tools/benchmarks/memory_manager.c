/* The twin of memory_manager.psq. */

#include "twin.h"

#define BLOCKS 2
#define NONE (-1)
word capacity[BLOCKS], top[BLOCKS], chunks[BLOCKS], granted;
word start[BLOCKS][MAXSIZE], end[BLOCKS][MAXSIZE];
bool busy[BLOCKS][MAXSIZE];

bool is_sane(word b) {
  return 0 <= chunks[b] && chunks[b] <= MAXSIZE && 0 <= top[b] && 0 <= capacity[b]
      && (chunks[b] == 0 ? top[b] == 0 : start[b][0] == 0);
}

bool is_tile(word b, word c) {
  if (c >= chunks[b]) return true;
  return 0 <= start[b][c] && start[b][c] < end[b][c] && end[b][c] <= capacity[b]
      && (c + 1 < chunks[b] ? end[b][c] == start[b][c + 1] : end[b][c] == top[b]);
}

bool is_busy(word b, word c) { return c < chunks[b] && busy[b][c]; }

bool fits(word b, word c, word bytes) { return end[b][c] - start[b][c] >= bytes; }

bool has_room(word b, word bytes) { return chunks[b] < MAXSIZE && bytes <= capacity[b] - top[b]; }

word allocate(word bytes) {
  for (word b = 0; b < BLOCKS; b++) {
    for (word c = 0; c < chunks[b]; c++)
      if (!busy[b][c] && fits(b, c, bytes)) {
        busy[b][c] = true;
        granted = c;
        return b;
      }
    if (has_room(b, bytes)) {
      granted = chunks[b];
      start[b][granted] = top[b];
      top[b] += bytes;
      end[b][granted] = top[b];
      busy[b][granted] = true;
      chunks[b]++;
      return b;
    }
  }
  return NONE;
}

void release(word b, word chunk) {
  busy[b][chunk] = false;
  if (chunk + 1 == chunks[b]) {
    top[b] = start[b][chunk];
    chunks[b] = chunk;
  }
}

void check_serve(void) {
  word bytes = nondet_word(), block = nondet_word(), chunk = nondet_word();
  word b = nondet_word(), c = nondet_word(), rv = NONE;
  EACH(k, 0, BLOCKS - 1) {
    capacity[k] = nondet_word(); top[k] = nondet_word(); chunks[k] = nondet_word();
    EACH(j, 0, MAXSIZE - 1) {
      start[k][j] = nondet_word(); end[k][j] = nondet_word(); busy[k][j] = nondet_bool();
    }
    assume(is_sane(k));
    EACH(j, 0, MAXSIZE - 1) assume(is_tile(k, j));
  }
  granted = nondet_word();
  assume(bytes > 0 || (0 <= block && block < BLOCKS && 0 <= chunk && is_busy(block, chunk)));
  assume(0 <= b && b < BLOCKS && 0 <= c && c < MAXSIZE);
  bool was_busy = is_busy(b, c);
  bool had_room = has_room(b, bytes) || (c < chunks[b] && !was_busy && fits(b, c, bytes));
  word old_start = start[b][c], old_end = end[b][c];
  if (bytes > 0) rv = allocate(bytes); else release(block, chunk);
  assert(is_sane(b));
  assert(is_tile(b, c));
  assert(rv == NONE || (0 <= rv && rv < BLOCKS && 0 <= granted && granted < MAXSIZE));
  assert(!(rv == b && granted == c) || (is_busy(b, c) && fits(b, c, bytes) && !was_busy));
  assert(!(bytes > 0 && rv == NONE && had_room));
  assert(bytes <= 0 && b == block && c == chunk
             ? !is_busy(b, c)
             : (rv == b && granted == c) || is_busy(b, c) == was_busy);
  assert(!was_busy || (start[b][c] == old_start && end[b][c] == old_end));
}
