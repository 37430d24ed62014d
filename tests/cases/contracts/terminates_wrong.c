// expect: violated termination
//@ terminates \true;
void wait(unsigned x) { while (x != 1) x &= 6; }
