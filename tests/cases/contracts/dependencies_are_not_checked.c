// expect: proved
// mentions: not what that depends on
int total;
//@ assigns total \from \nothing;
void put(int n) { total = n; }
