// expect: error
// mentions: templates
#include <vector>
int divisor = 1;
struct Reset { Reset() { divisor = 0; } };
std::vector<Reset> resets(1);
int main() { return 1 / divisor; }
