// args: -fsigned-char -funsigned-char
// expect: violated assert
int main(void) { assert(__VERIFIER_nondet_char() != 255); }
