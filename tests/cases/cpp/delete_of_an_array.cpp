// expect: violated pointer
int main() { int *cells = new int[2]; delete cells; }
