// expect: violated pointer
struct Row { int cells[2]; const int (&all() const)[2] { return cells; } };
int main() { for (int cell : Row{}.all()) if (cell) return 1; }
