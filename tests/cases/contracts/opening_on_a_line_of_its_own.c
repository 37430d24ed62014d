// expect: proved
// mentions: read as a plain comment
/*
  @ ensures \result > 1;
  @*/
int one(void) { return 1; }
