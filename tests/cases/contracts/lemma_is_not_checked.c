// expect: proved
// mentions: neither checked nor used: `same`
//@ lemma same: \forall int *p; *p == 0;
int main(void) { return 0; }
