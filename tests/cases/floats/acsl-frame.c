// expect: violated post
struct point { float x, y; };

/*@ requires \valid(p);
    assigns p->x; */
void move(struct point *p) {
  p->x = 1;
  p->y += 0;
}
