namespace paint {
enum Colour { red, green };
struct Tin { int litres = 2; };
int mix(Colour, const Tin &);
}
extern int first, second;
