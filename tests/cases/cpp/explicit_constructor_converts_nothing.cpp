// expect: error
// mentions: explicit
struct Size { explicit Size(int) {} };
int main() { Size size = { 1 }; }
