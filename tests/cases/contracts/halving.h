/*@ requires even: value % 2 == 0;
    assigns \nothing;
    ensures 2 * \result == value; */
int half(int value);
