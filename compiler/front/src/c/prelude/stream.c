/* The state of streams. A program that names none of the functions that show a part of it pays
   nothing for that part. */

/* A stream points to these bytes. */
enum { ENDED, FAILED, IS_PUSHED, PUSHED };
typedef unsigned char bytes[PUSHED + 1l];

static bytes standard_input, standard_output, standard_error;
/* For a stream that the library has not opened, of which nothing is known. */
static bytes foreign;
/* One of the closed streams. Any may be the one, so each use of any is found in some run. */
static FILE *closed;

FILE *__psqc_standard_stream(int descriptor) {
  return descriptor == 0 ? standard_input : descriptor == 1 ? standard_output : standard_error;
}

FILE *__psqc_open(void) {
  if (__psqc_fails()) return 0;
  unsigned char *state = (unsigned char *)__psqc_allocate_for_ever(sizeof(bytes));
  state[ENDED] = state[FAILED] = state[IS_PUSHED] = state[PUSHED] = 0;
  return state;
}

unsigned char *__psqc_state(FILE *stream) {
  unsigned char *state = stream;
  if (__psqc_is_valid(state) && __psqc_is_valid(state + PUSHED)) return state;
  foreign[ENDED] = __psqc_either("end of input in");
  foreign[FAILED] = __psqc_either("earlier failure in");
  foreign[IS_PUSHED] = 0;
  return foreign;
}

void __psqc_use(FILE *stream) {
  if (__psqc_checks_memory()) __psqc_require_pointer(stream, "the stream is null");
  if (__psqc_checks_memory() && __psqc_is_named("fclose"))
    __psqc_require_pointer(stream != closed, "the stream is closed");
}

int fclose(FILE *stream) {
  __psqc_use(stream);
  if (__psqc_checks_memory() && (!closed || __psqc_either("later use after"))) closed = stream;
  return __psqc_status();
}

int feof(FILE *stream) { return __psqc_use(stream), __psqc_state(stream)[ENDED] != 0; }
int ferror(FILE *stream) { return __psqc_use(stream), __psqc_state(stream)[FAILED] != 0; }

void clearerr(FILE *stream) {
  __psqc_use(stream);
  __psqc_state(stream)[ENDED] = 0;
  __psqc_state(stream)[FAILED] = 0;
}

int ungetc(int c, FILE *stream) {
  __psqc_use(stream);
  if (c == -1) return c;
  unsigned char *state = __psqc_state(stream);
  if (state[IS_PUSHED]) __psqc_refuse("pushing back a second character");
  state[ENDED] = 0;
  state[IS_PUSHED] = 1;
  return state[PUSHED] = c;
}

/* Takes the character that was pushed back, or gives -1. */
int __psqc_take_pushed(FILE *stream) {
  if (__psqc_is_named("ungetc")) {
    unsigned char *state = __psqc_state(stream);
    if (state[IS_PUSHED]) return state[IS_PUSHED] = 0, state[PUSHED];
  }
  return -1;
}

_Bool __psqc_has_ended(FILE *stream) {
  if (__psqc_is_named("feof")) return __psqc_state(stream)[ENDED];
  return 0;
}

void __psqc_move(FILE *stream) {
  __psqc_take_pushed(stream);
  if (__psqc_is_named("feof")) __psqc_state(stream)[ENDED] = 0;
}

void __psqc_note_failure(FILE *stream) {
  if (__psqc_is_named("ferror")) __psqc_state(stream)[FAILED] = 1;
}

/* A read has got less than it asked for, at the end of the input or by a failure. */
void __psqc_fall_short(FILE *stream) {
  if (__psqc_is_named("feof") || __psqc_is_named("ferror") || __psqc_is_named("__errno_location")) {
    if (!__psqc_has_ended(stream) && __psqc_fails()) __psqc_note_failure(stream);
    else if (__psqc_is_named("feof")) __psqc_state(stream)[ENDED] = 1;
  }
}

/* The `result` of a call that writes, unless it fails. */
int __psqc_written(FILE *stream, int result) {
  __psqc_use(stream);
  if (!(__psqc_is_named("ferror") ? __psqc_fails() : __psqc_status())) return result;
  __psqc_note_failure(stream);
  return -1;
}
