// expect: error
// mentions: virtual functions
struct Shape { virtual int area() { return 1; } };
int main() { Shape shape; return shape.area(); }
