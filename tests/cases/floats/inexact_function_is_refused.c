// expect: error
// mentions: the library function `tanhf`
float tanhf(float), nondet_float(void);
int main(void) { return tanhf(nondet_float()) > 2; }
