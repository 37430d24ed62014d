#include "linked_shared.h"
static int own = 2;
struct private { long l; };
struct opaque { int secret; };
int shared = 5, table[2] = { 7, 8 };
int sum_of(const struct list *all) { return all ? all->value + sum_of(all->next) : 0; }
struct opaque *make(void) { static struct opaque one = { 4 }; return &one; }
int peek(struct opaque *one) { return one->secret; }
int unprototyped(int n) { return n * own; }
