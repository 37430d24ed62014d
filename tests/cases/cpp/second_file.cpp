#include "second_file.h"
namespace paint {
static int coats(Tin &) { return 0; }
int mix(Colour colour, const Tin &tin) { return colour + tin.litres; }
}
int thin(int by = 2) { return by; }
int second = first + thin();
