// expect: error
// mentions: comparisons
struct Cell { int n; bool operator==(const Cell &) const = default; };
int main() { return Cell{ 1 } == Cell{ 2 }; }
