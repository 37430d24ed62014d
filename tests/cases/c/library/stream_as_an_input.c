// args: --entry report
// expect: proved
#include <stdio.h>
int report(FILE *log) { return fprintf(log, "%d", 1) + feof(log) + fclose(log); }
