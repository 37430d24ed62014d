// expect: violated post
public class Account {
  int balance;

  //@ requires 0 < balance && balance < 100 && 0 <= other.balance && other.balance < 100;
  //@ ensures balance == \old(balance) - 1;
  void pay(Account other) { balance--; other.balance++; }
}
