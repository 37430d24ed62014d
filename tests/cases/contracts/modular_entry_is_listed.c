// expect: proved
// args: --modular --entry main
// mentions: trusted-contracts
//@ assigns \nothing; ensures \result > 0;
int one(void) { return 0; }
int main(void) { return 1 / one(); }
