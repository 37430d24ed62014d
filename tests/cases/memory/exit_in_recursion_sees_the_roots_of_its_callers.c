// args: --check leak
// expect: proved
void down(int n) { char *own = malloc(1); if (n == 0) exit(0); down(n - 1); free(own); }
int main(void) { char *first = malloc(1); down(3); free(first); }
