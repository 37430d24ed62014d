// expect: proved
#include <assert.h>
#include <math.h>
using namespace std;
int main() { assert(sizeof sqrt(2.0f) == 4 && sqrt(4) == 2 && abs(-1.5) == 1.5 && fmod(7, 4) == 3 && isnan(NAN)); }
