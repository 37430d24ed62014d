// expect: violated post
int calls;
//@ assigns \nothing;
void touch(void) { calls = 1; }
