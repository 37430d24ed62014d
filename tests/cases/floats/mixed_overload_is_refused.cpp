// expect: error
// mentions: this overload for floating point
#include <cmath>
int main() { return std::fmod(2.0f, 3); }
