// expect: violated post
struct { char tag; int slots[2]; } box;
//@ requires \valid(p); ensures box.slots[1] == 0;
void both(int *p) { box.slots[1] = 0; *p = 1; }
