// expect: violated
#include <assert.h>
struct row { int count; int cells[]; } row = {2, {4, 5}};
int main(void) { return row.cells[row.count]; }
