// expect: violated pointer
void clear(const int n) { *(int *)&n = 0; }
int main(void) { clear(1); }
