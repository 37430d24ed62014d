#pragma once
#include <__glibc.h>
#include <stddef.h>
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned uid_t, gid_t, mode_t, uint;
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
off_t lseek(int, off_t, int);
pid_t fork(void), vfork(void), getpid(void);
int close(int), pipe(int *), dup2(int, int), unlink(const char *), usleep(unsigned);
int execv(const char *, char *const *), execvp(const char *, char *const *);
int getopt(int, char *const *, const char *);
unsigned sleep(unsigned), alarm(unsigned);
void _exit(int), *sbrk(ptrdiff_t);
