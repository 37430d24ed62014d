// expect: error
// mentions: implicit assignments
struct Part;
struct Base { int n = 1; void operator=(Part &&) { n = 0; } };
struct Part : Base { using Base::operator=; ~Part() = default; };
struct Whole { Part part; };
int main() { Whole whole; whole = Whole(); return 1 / whole.part.n; }
