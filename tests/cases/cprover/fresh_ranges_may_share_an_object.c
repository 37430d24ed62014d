// expect: proved
void swap(char *a, char *b) __CPROVER_requires(__CPROVER_is_fresh(a, 2)) __CPROVER_requires(__CPROVER_is_fresh(b, 2));
int main(void) { char row[4]; swap(row, row + 2); swap(row + 2, row); }
