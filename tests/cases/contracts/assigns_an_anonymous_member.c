// expect: violated post
struct { struct { int x; }; struct { int y; }; int count; } point;
//@ assigns point.count;
void move(void) { point.y = 1; }
