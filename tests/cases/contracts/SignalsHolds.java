// expect: proved
class SignalsHolds {
  static class Overdrawn extends Exception {
    int lack;
    Overdrawn(int lack) { this.lack = lack; }
  }
  int balance;
  //@ invariant balance >= 0;

  /*@ requires amount >= 0;
    @ ensures balance == \old(balance) - amount;
    @ signals (Overdrawn e) balance == \old(balance) && e.lack == amount - balance; @*/
  void take(int amount) throws Overdrawn {
    if (amount > balance) throw new Overdrawn(amount - balance);
    balance -= amount;
  }
}
