/* What stands before each part, after a definition of `unit`. */

typedef __typeof__(sizeof 0) size_t;
typedef __typeof__((char *)0 - (char *)0) ssize_t;
typedef void FILE;
/* In a function with a parameter `element` or `element *`, the first such argument decides it. */
typedef char element;
