// expect: violated pointer
int main(void) {
  int *limits = 0;
  if (!limits) limits = (int[]){ 1, 2 };
  return limits[0];
}
