// expect: proved
class MoreTerms {
  int count;

  /*@ requires all.length > 0 && \nonnullelements(all) && one instanceof MoreTerms;
    @ old int first = all[0].count, step = 0;
    @ ensures_redundantly (\let int own = ((MoreTerms) one).count; \result == first + step - own * 0);
    @*/
  static int first(MoreTerms[] all, Object one) { return all[0].count; }
}
