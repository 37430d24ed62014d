// expect: error
// mentions: narrow
int main() { char small{ 300 }; }
