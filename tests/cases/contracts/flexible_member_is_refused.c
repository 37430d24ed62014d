// expect: error
// mentions: flexible array member
struct text { int length; char body[1]; };
//@ requires \valid(t) && \valid(t->body + (0 .. t->length - 1));
void clip(struct text *t) { if (t->length > 1) t->body[t->length] = 0; }
