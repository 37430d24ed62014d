/* Files and processes. A call may fail, and each read gives arbitrary bytes. */

int __psqc_new_descriptor(void) {
  return __psqc_fails() ? -1 : __psqc_up_to("result of", (int)(~0u >> 1));
}

/* The result, 0 or -1, of a call on a descriptor. */
int __psqc_status_of(int descriptor) { return descriptor < 0 ? __psqc_fail() : __psqc_status(); }

/* How many of `n` bytes are moved, or -1. */
ssize_t __psqc_moved(int descriptor, size_t n) {
  if (descriptor < 0) return __psqc_fail();
  return __psqc_fails() ? -1 : __psqc_up_to("result of", n < (size_t)-1 / 2 ? n : (size_t)-1 / 2);
}

int open(const char *path, int flags, ...) { return __psqc_read(path), __psqc_new_descriptor(); }
int creat(const char *path, unsigned mode) { return open(path, 0); }
int dup(int descriptor) { return descriptor < 0 ? __psqc_fail() : __psqc_new_descriptor(); }
int dup2(int descriptor, int copy) { return __psqc_status_of(descriptor | copy) ? -1 : copy; }
int close(int descriptor) { return __psqc_status_of(descriptor); }
int fsync(int descriptor) { return __psqc_status_of(descriptor); }
int ftruncate(int descriptor, long long size) { return __psqc_status_of(descriptor); }
int isatty(int descriptor) { return !__psqc_status_of(descriptor); }

int pipe(int *ends) {
  int one = __psqc_new_descriptor();
  if (one < 0) return -1;
  ends[0] = one;
  ends[1] = __psqc_up_to("result of", (int)(~0u >> 1));
  __VERIFIER_assume(ends[1] != one);
  return 0;
}

ssize_t read(int descriptor, void *to, size_t n) {
  ssize_t got = __psqc_moved(descriptor, n);
  if (got > 0) __psqc_receive(to, got);
  return got;
}

ssize_t write(int descriptor, const void *from, size_t n) {
  __psqc_send(from, n);
  return __psqc_moved(descriptor, n);
}

ssize_t pread(int descriptor, void *to, size_t n, long long offset) {
  return read(descriptor, to, n);
}

ssize_t pwrite(int descriptor, const void *from, size_t n, long long offset) {
  return write(descriptor, from, n);
}

/* A device such as /dev/null gives another place than was asked for. */
long lseek(int descriptor, long offset, int whence) {
  return __psqc_status_of(descriptor) ? -1 : __psqc_up_to("result of", (long)(-1ul / 2));
}

long long lseek64(int descriptor, long long offset, int whence) {
  return __psqc_status_of(descriptor) ? -1 : __psqc_up_to("result of", (long long)(-1ull / 2));
}

int fstat(int descriptor, element *status) {
  if (descriptor < 0) return __psqc_fail();
  if (__psqc_fails()) return -1;
  __psqc_receive(status, sizeof *status);
  __VERIFIER_assume(status->st_size >= 0 && status->st_blksize > 0 && status->st_blocks >= 0);
  return 0;
}

int stat(const char *path, element *status) { return __psqc_read(path), fstat(0, status); }

int unlink(const char *path) { return __psqc_read(path), __psqc_status(); }
int access(const char *path, int mode) { return unlink(path); }
int rename(const char *path, const char *other) { return __psqc_read(other), unlink(path); }

/* These stay the same during a run. */
static int process;
static struct __psqc_identity { _Bool is_known; unsigned number; } user, group;
static struct __psqc_identity effective_user, effective_group;

/* Linux has no more than 2^22 processes. The parent changes if it ends. */
int getppid(void) { return __psqc_up_to("result of", 4194304); }

int getpid(void) {
  if (!process) process = getppid();
  __VERIFIER_assume(process);
  return process;
}

unsigned __psqc_identity(struct __psqc_identity *own) {
  if (!own->is_known) own->number = __VERIFIER_nondet_uint();
  own->is_known = 1;
  return own->number;
}

unsigned getuid(void) { return __psqc_identity(&user); }
unsigned geteuid(void) { return __psqc_identity(&effective_user); }
unsigned getgid(void) { return __psqc_identity(&group); }
unsigned getegid(void) { return __psqc_identity(&effective_group); }
