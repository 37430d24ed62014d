// expect: error
// mentions: braces cannot narrow
int main() { int n{ 2.0 }; }
