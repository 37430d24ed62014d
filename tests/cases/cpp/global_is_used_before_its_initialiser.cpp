// expect: proved
// mentions: left-to-right
int start() { return 1; }
extern int late;
int early = late, late = start();
int main() { assert(early == 0); }
