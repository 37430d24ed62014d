// expect: violated bounds
struct stack { int *data; int room; };
/*@ logic int *Data(struct stack *s) = s->data;
    predicate Valid(struct stack *s) = \valid(s) && 0 < s->room && \valid(Data(s) + (0 .. s->room - 1)); */
//@ requires Valid(s);
int past(struct stack *s) { return s->data[s->room]; }
