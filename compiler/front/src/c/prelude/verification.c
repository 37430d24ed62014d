/* What serves a proof, and no compiled program. */

/* The `argv` of `main`. */
char **__psqc_arguments(int count) {
  char **arguments = (char **)__psqc_allocate_for_ever(((size_t)count + 1) * sizeof(char *));
  for (int i = 0; i < count; i++) {
    unsigned short length = __VERIFIER_nondet_ushort();
    arguments[i] = (char *)__psqc_allocate_for_ever((size_t)length + 1);
    arguments[i][length] = 0;
  }
  arguments[count] = 0;
  return arguments;
}
