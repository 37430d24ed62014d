/* What the C twins share. The command line defines MAXSIZE, WIDTH, and ENTRY: the function that
   states the contract and calls the code. */

#include <assert.h>
#include <stdbool.h>

#if WIDTH == 8
typedef signed char word;
#elif WIDTH == 16
typedef short word;
#else
typedef int word;
#endif

word nondet_word(void);
bool nondet_bool(void);

#ifdef __ESBMC_execution
#define assume __ESBMC_assume
#else
#define assume __CPROVER_assume
#endif

#define EACH(k, low, high) for (int k = (low); k <= (high); k++)

/* A loop that is checked to go round at most `most` times, which spares the checker deeper
   unwinding. */
#define WHILE(condition, most) for (int trips = 0; (condition) && within(trips, most); trips++)

static bool within(int trips, int most) {
  assert(trips < most);
  return trips < most;
}

/* The binary digits of n, for n below 2^12. */
#define DIGITS(n) (((n) >= 1) + ((n) >= 2) + ((n) >= 4) + ((n) >= 8) + ((n) >= 16) + ((n) >= 32) + \
  ((n) >= 64) + ((n) >= 128) + ((n) >= 256) + ((n) >= 512) + ((n) >= 1024) + ((n) >= 2048))

void ENTRY(void);

int main(void) {
  ENTRY();
  return 0;
}
