// expect: violated bounds
int main(void) {
  extern const unsigned short **__ctype_b_loc(void);
  return (*__ctype_b_loc())[256];
}
