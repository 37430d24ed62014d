// expect: error
// mentions: private
class Safe { int code; };
int main() { Safe safe; safe.code = 1; }
