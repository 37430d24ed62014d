/* Sockets, addresses and the byte order of the network. */

unsigned short htons(unsigned short n) { return __builtin_bswap16(n); }
unsigned htonl(unsigned n) { return __builtin_bswap32(n); }

/* One to four numbers, of which the last fills the bytes that are left. */
int inet_aton(const char *s, void *result) {
  unsigned address = 0;
  for (unsigned parts = 0;; parts++) {
    unsigned long long n;
    _Bool fits;
    if (!__psqc_is_digit(*s)) return 0;
    s += __psqc_numeral(&n, &fits, s, -1, 0, 0);
    if (*s != '.') {
      if (*s && !__psqc_is_space(*s) || n > 0xffffffff >> 8 * parts) return 0;
      if (result) *(unsigned *)result = htonl(address | n);
      return 1;
    }
    if (parts == 3 || n > 255) return 0;
    address |= n << (24 - 8 * parts);
    s++;
  }
}

unsigned inet_addr(const char *s) {
  unsigned address;
  return inet_aton(s, &address) ? address : -1;
}

int inet_pton(int family, const char *s, void *result) {
  unsigned char bytes[4];
  if (family != 2) __psqc_refuse("an address that is not of IPv4");
  for (unsigned part = 0; part < 4; part++) {
    unsigned long long n;
    _Bool fits;
    if (!__psqc_is_digit(*s)) return 0;
    size_t digits = __psqc_numeral(&n, &fits, s, 3, 10, 0);
    if (n > 255 || digits > 1 && *s == '0' || s[digits] != (part < 3 ? '.' : 0)) return 0;
    bytes[part] = n;
    s += digits + 1;
  }
  memcpy(result, bytes, 4);
  return 1;
}

int socket(int family, int type, int protocol) { return __psqc_new_descriptor(); }
int socketpair(int family, int type, int protocol, int *ends) { return pipe(ends); }
int listen(int descriptor, int backlog) { return __psqc_status_of(descriptor); }
int shutdown(int descriptor, int how) { return __psqc_status_of(descriptor); }

int connect(int descriptor, const void *address, unsigned size) {
  __psqc_send(address, size);
  return __psqc_status_of(descriptor);
}

int setsockopt(int descriptor, int level, int name, const void *value, unsigned size) {
  return connect(descriptor, value, size);
}

/* An address is cut to the room that there is, but `*size` becomes its whole size. */
void __psqc_receive_address(void *address, unsigned *size) {
  unsigned room = *size;
  *size = __psqc_up_to("size of the address from", 128u);
  __psqc_receive(address, *size < room ? *size : room);
}

int getsockname(int descriptor, void *address, unsigned *size) {
  if (descriptor < 0) return __psqc_fail();
  if (__psqc_fails()) return -1;
  __psqc_receive_address(address, size);
  return 0;
}

int getsockopt(int descriptor, int level, int name, void *value, unsigned *size) {
  ssize_t got = read(descriptor, value, *size);
  if (got < 0) return -1;
  *size = got;
  return 0;
}

int accept(int descriptor, void *address, unsigned *size) {
  int accepted = dup(descriptor);
  if (accepted >= 0 && address) __psqc_receive_address(address, size);
  return accepted;
}

ssize_t recv(int descriptor, void *to, size_t n, int flags) {
  if (flags & 0x20) __psqc_refuse("`MSG_TRUNC`");
  return read(descriptor, to, n);
}

ssize_t recvfrom(int descriptor, void *to, size_t n, int flags, void *address, unsigned *size) {
  ssize_t got = recv(descriptor, to, n, flags);
  if (got >= 0 && address) __psqc_receive_address(address, size);
  return got;
}

ssize_t send(int descriptor, const void *from, size_t n, int flags) {
  return write(descriptor, from, n);
}

ssize_t sendto(int descriptor, const void *from, size_t n, int flags, const void *address,
               unsigned size) {
  if (address) __psqc_send(address, size);
  return write(descriptor, from, n);
}
