// expect: violated pre
//@ requires \valid(s);
void look(char *s) {}
int main(void) { look("text"); }
