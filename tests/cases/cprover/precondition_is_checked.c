// expect: violated pre
// mentions: the precondition does not hold: room for two
static void put(char *to) { __CPROVER_precondition(__CPROVER_w_ok(to, 2), "room for two"); }
int main(void) { char one; put(&one); }
