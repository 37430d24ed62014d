// expect: proved
// mentions: annotation in a directive
#define NEVER /*@ assert \false; */
int main(void) { NEVER return 0; }
