// expect: error
int main() { int cells[] = [] = {1}; return 0; }
