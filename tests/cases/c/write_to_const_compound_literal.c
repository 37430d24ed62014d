// expect: violated pointer
int main(void) { int *cells = (int *)(const int[]){ 1, 2 }; cells[1] = 0; }
