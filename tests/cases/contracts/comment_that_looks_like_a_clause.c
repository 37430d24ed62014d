// expect: proved
// mentions: read as a plain comment
// @ ensures \result == 1;
int main(void) { return 0; }
