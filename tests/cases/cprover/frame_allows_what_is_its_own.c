// expect: proved
#include <stdlib.h>
#include <string.h>
static void set(char *to) { *to = 1; }
void fill(char *row, char *old, int on, char spare)
  __CPROVER_requires(__CPROVER_is_fresh(row, 8) && __CPROVER_is_fresh(old, 1))
  __CPROVER_assigns(__CPROVER_object_from(row + 4); on: row[0])
  __CPROVER_frees(old)
{
  char local[2], *block = malloc(1);
  set(local), set(block), set(&spare);
  if (on) set(row);
  memset(row + 4, 0, 4);
  memcpy(row + 1, local, 0);
  free(block), free(old);
}
