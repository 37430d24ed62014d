// args: linked_part.c
// expect: proved
static int shared = 1;
extern int shared;
static int peek(void);
int peek(void) { return shared; }
int main(void) { assert(peek() == 1); }
