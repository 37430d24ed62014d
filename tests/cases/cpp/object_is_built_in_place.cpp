// expect: proved
bool nondet_bool();
struct Ring { const Ring *next = this; Ring(int) {} };
int main() {
  const Ring &kept = Ring(1);
  Ring chosen = nondet_bool() ? Ring(2) : Ring(3), several[] = { Ring(4) };
  assert(kept.next == &kept && chosen.next == &chosen && several->next == several);
}
