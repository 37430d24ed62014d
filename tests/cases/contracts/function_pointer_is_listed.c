// expect: proved
// mentions: `done` is null
//@ ensures \true;
void finish(void (*done)(void)) { if (done) done(); }
