// expect: violated post
#define API
//@ ensures \result == 1;
API int one(void) { return 0; }
