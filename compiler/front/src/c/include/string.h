#pragma once
#include <__glibc.h>
#include <stddef.h>
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t), *memchr(const void *, int, size_t);
void *memccpy(void *, const void *, int, size_t), *mempcpy(void *, const void *, size_t);
void bzero(void *, size_t), bcopy(const void *, void *, size_t), explicit_bzero(void *, size_t);
int memcmp(const void *, const void *, size_t), bcmp(const void *, const void *, size_t);
size_t strlen(const char *), strnlen(const char *, size_t);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
size_t strlcpy(char *, const char *, size_t), strlcat(char *, const char *, size_t);
int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);
int strcoll(const char *, const char *), ffs(int);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
char *stpcpy(char *, const char *), *strdup(const char *), *strndup(const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int), *strstr(const char *, const char *);
char *strpbrk(const char *, const char *), *strtok(char *, const char *), *strerror(int);
char *strtok_r(char *, const char *, char **), *strsep(char **, const char *);
char *stpncpy(char *, const char *, size_t);
size_t strxfrm(char *, const char *, size_t);
int ffsl(long), ffsll(long long);
#ifdef _GNU_SOURCE
void *memrchr(const void *, int, size_t), *rawmemchr(const void *, int);
void *memmem(const void *, size_t, const void *, size_t);
char *strchrnul(const char *, int), *strcasestr(const char *, const char *);
#endif
