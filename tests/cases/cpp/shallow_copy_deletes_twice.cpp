// expect: violated pointer
struct Owner { int *cell = new int; ~Owner() { delete cell; } };
int main() { Owner first, second = first; }
