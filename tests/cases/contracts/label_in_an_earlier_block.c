// expect: error
// mentions: the label `Inside`
void maybe(int x) {
  if (x) { Inside: x = 0; }
  //@ assert \at(x, Inside) != 0;
}
