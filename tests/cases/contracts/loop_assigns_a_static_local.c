// expect: violated invariant
void toggle(void) { static int is_on; is_on = !is_on; }
void blink(void) {
  //@ loop assigns i;
  for (int i = 0; i < 2; i++) toggle();
}
