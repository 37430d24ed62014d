/* errno.h, and how a call fails. */

static int error_number;

int *__errno_location(void) { return &error_number; }

void __psqc_set_errno(int code) {
  if (__psqc_is_named("__errno_location")) error_number = code;
}
void __psqc_out_of_memory(void) { __psqc_set_errno(12); }
void __psqc_invalid_argument(void) { __psqc_set_errno(22); }
void __psqc_out_of_range(void) { __psqc_set_errno(34); }
void __psqc_too_large(void) { __psqc_set_errno(75); }

/* Fails for a reason outside the program. Linux keeps its codes below 4,096. */
int __psqc_fail(void) {
  if (__psqc_is_named("__errno_location")) {
    error_number = __psqc_up_to("errno after", 4095);
    __VERIFIER_assume(error_number);
  }
  return -1;
}

/* Whether a call that may fail does. */
_Bool __psqc_fails(void) {
  _Bool fails = __psqc_either("failure of");
  if (__psqc_is_named("__errno_location") && fails) __psqc_fail();
  return fails;
}

/* The result, 0 or -1, of a call that changes nothing in the program. */
int __psqc_status(void) {
  if (__psqc_is_result_used() || __psqc_is_named("__errno_location")) return -__psqc_fails();
  return 0;
}

/* The wording is left open. It stays while the code does, and glibc's longest has 49 bytes. */
static char message[50];
static int code_of_message;

char *strerror(int code) {
  if (!message[0] || code != code_of_message) {
    __psqc_receive(message, sizeof message - 1);
    __VERIFIER_assume(message[0]);
  }
  message[sizeof message - 1] = 0;
  code_of_message = code;
  return message;
}
