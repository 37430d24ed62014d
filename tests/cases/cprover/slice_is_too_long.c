// expect: violated bounds
int main(void) { char row[6]; __CPROVER_havoc_slice(row + 2, 5); }
