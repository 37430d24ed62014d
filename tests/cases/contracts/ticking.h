//@ ghost int ticks;
static inline void tick(void) {
  //@ ghost ticks = 1;
}
