/* stdio.h, apart from formats and the state of streams. Each read gives arbitrary bytes. */

FILE *fopen(const char *path, const char *mode) {
  __psqc_read(path);
  __psqc_read(mode);
  return __psqc_open();
}

FILE *fdopen(int descriptor, const char *mode) { return __psqc_read(mode), __psqc_open(); }
FILE *tmpfile(void) { return __psqc_open(); }

int fileno(FILE *stream) {
  __psqc_use(stream);
  if (stream == __psqc_standard_stream(0)) return 0;
  if (stream == __psqc_standard_stream(1)) return 1;
  if (stream == __psqc_standard_stream(2)) return 2;
  return __psqc_up_to("result of", (int)(~0u >> 1));
}

int setvbuf(FILE *stream, char *buffer, int mode, size_t size) {
  __psqc_use(stream);
  if (buffer) __psqc_refuse("a buffer of the program's own for a stream");
  return __psqc_status();
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, 0, 0); }

int fflush(FILE *stream) { return stream ? __psqc_written(stream, 0) : __psqc_status(); }
int fputc(int c, FILE *stream) { return __psqc_written(stream, (unsigned char)c); }
int putchar(int c) { return fputc(c, __psqc_standard_stream(1)); }
int fputs(const char *s, FILE *stream) { return __psqc_read(s), __psqc_written(stream, 1); }
unsigned fputwc(int c, FILE *stream) { return __psqc_written(stream, c); }
unsigned putwchar(int c) { return fputwc(c, __psqc_standard_stream(1)); }
int fputws(const int *s, FILE *stream) { return __psqc_read(s), __psqc_written(stream, 1); }

void perror(const char *s) {
  if (s) __psqc_read(s);
}

size_t fwrite(const void *from, size_t size, size_t count, FILE *stream) {
  __psqc_use(stream);
  if (!size || !count) return 0;
  __psqc_send(from, __psqc_total(size, count));
  return __psqc_written(stream, 0) ? __psqc_up_to("result of", count - 1) : count;
}

int fgetc(FILE *stream) {
  __psqc_use(stream);
  int pushed = __psqc_take_pushed(stream);
  if (pushed != -1) return pushed;
  unsigned char next = __VERIFIER_nondet_uchar();
  if (!__VERIFIER_nondet_bool() && !__psqc_has_ended(stream)) return next;
  __psqc_fall_short(stream);
  return -1;
}

int getchar(void) { return fgetc(__psqc_standard_stream(0)); }

/* How many units, of at `most` so many, a read finds. */
size_t __psqc_available(FILE *stream, int pushed, size_t most) {
  size_t n = __psqc_has_ended(stream) ? 0 : __psqc_up_to("length from", most);
  __VERIFIER_assume(n || pushed == -1);
  return n;
}

size_t fread(void *to, size_t size, size_t count, FILE *stream) {
  __psqc_use(stream);
  if (!size || !count) return 0;
  int pushed = __psqc_take_pushed(stream);
  size_t asked = __psqc_total(size, count), n = __psqc_available(stream, pushed, asked);
  __psqc_receive(to, n);
  if (pushed != -1) *(unsigned char *)to = pushed;
  if (n < asked) __psqc_fall_short(stream);
  return n / size;
}

/* Makes a string of `n` units, at least one, of which only the last can be `end`. Says if it is. */
_Bool __psqc_receive_line(element *to, size_t n, int pushed, element end) {
  to[n] = 0;
  __psqc_receive(to, n * sizeof *to);
  if (pushed != -1) to[0] = pushed;
  for (size_t i = 0; i < n - 1; i++) __VERIFIER_assume(to[i] != end);
  return to[n - 1] == end;
}

element *__psqc_get_line(element *to, int room, FILE *stream) {
  __psqc_use(stream);
  if (room <= 0) return 0;
  if (room == 1) return *to = 0, to;
  int pushed = __psqc_take_pushed(stream);
  size_t n = __psqc_available(stream, pushed, room - 1);
  if (n && (__psqc_receive_line(to, n, pushed, '\n') || n == room - 1)) return to;
  /* A failure in the middle of a line leaves the buffer without an end. */
  if (n && __psqc_fails()) {
    __psqc_receive(to + n, sizeof *to);
    __psqc_note_failure(stream);
    return 0;
  }
  __psqc_fall_short(stream);
  return n ? to : 0;
}

char *fgets(char *to, int room, FILE *stream) { return __psqc_get_line(to, room, stream); }
int *fgetws(int *to, int room, FILE *stream) { return __psqc_get_line(to, room, stream); }

/* As in glibc, a buffer is allocated even if there is no line. */
ssize_t getdelim(char **line, size_t *room, int end, FILE *stream) {
  __psqc_use(stream);
  int pushed = __psqc_take_pushed(stream);
  size_t n = __psqc_available(stream, pushed, (size_t)-1 / 4);
  if (!*line || n >= *room) {
    size_t larger = __psqc_up_to("size of the buffer from", (size_t)-1 / 2);
    __VERIFIER_assume(larger > n);
    char *moved = realloc(*line, larger);
    if (!moved) return __psqc_out_of_memory(), -1;
    *line = moved;
    *room = larger;
  }
  if (!n || !__psqc_receive_line(*line, n, pushed, end)) __psqc_fall_short(stream);
  return n ? n : -1;
}

ssize_t getline(char **line, size_t *room, FILE *stream) {
  return getdelim(line, room, '\n', stream);
}

int fseek(FILE *stream, long long offset, int whence) {
  if (__psqc_written(stream, 0) || __psqc_fails()) return -1;
  __psqc_move(stream);
  return 0;
}

void rewind(FILE *stream) {
  fseek(stream, 0, 0);
  clearerr(stream);
}

long ftell(FILE *stream) { return __psqc_use(stream), lseek(0, 0, 1); }
long long ftello64(FILE *stream) { return __psqc_use(stream), lseek64(0, 0, 1); }
