// expect: violated post
double next(double x) __CPROVER_requires(x >= 0) __CPROVER_ensures(__CPROVER_return_value > x) { return x + 1; }
