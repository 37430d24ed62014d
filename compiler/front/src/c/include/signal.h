#pragma once
#include <__glibc.h>
typedef int sig_atomic_t;
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIGINT 2
#define SIGILL 4
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGSEGV 11
#define SIGALRM 14
#define SIGTERM 15
struct sigaction;
void (*signal(int, void (*)(int)))(int);
int raise(int), kill(int, int), sigaction(int, const struct sigaction *, struct sigaction *);
