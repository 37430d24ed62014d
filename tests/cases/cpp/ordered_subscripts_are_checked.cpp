// expect: violated bounds
int n;
int next() { return n++; }
int main() { int grid[2][2]; grid[next()][next() + 1] = 1; }
