interface Limits {
  int SIDE = 3;
}
