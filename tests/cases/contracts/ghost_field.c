// expect: error
struct s { int a; /*@ ghost int b; */ };
int main(void) { return sizeof(struct s); }
