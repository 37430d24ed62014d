// expect: proved
#define TEXT "??!"
int main(void) { assert(sizeof TEXT == 4); }
