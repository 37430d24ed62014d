// expect: proved
// mentions: this ghost code ends
void spin(unsigned x) {
  //@ ghost while (x);
  while (!x);
}
