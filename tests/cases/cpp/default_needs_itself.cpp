// expect: error
// mentions: depends on itself
struct Loop { static int depth(int n = depth()); };
int main() { return Loop::depth(); }
