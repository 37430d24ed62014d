// args: -fshort-enums
// expect: error
// mentions: cannot honour `-fshort-enums`
int main(void) { return 0; }
