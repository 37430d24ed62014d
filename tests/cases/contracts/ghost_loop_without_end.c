// expect: violated termination
//@ ensures \false;
void never(void) {
  //@ ghost while (1);
}
