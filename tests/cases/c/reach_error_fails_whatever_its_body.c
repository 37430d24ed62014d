// args: --property unreach-call
// expect: violated assert
void reach_error(void) {}
int main(void) { void (*indirect)(void) = reach_error; indirect(); }
