// expect: violated pointer
int main(void) { __CPROVER_havoc_object("fixed"); }
