// expect: error
// mentions: the library function `tgammaf`
float tgammaf(float), nondet_float(void);
int main(void) { return tgammaf(nondet_float()) > 2; }
