struct list { int value; struct list *next; };
struct opaque;
extern int shared, table[];
int sum_of(const struct list *), peek(struct opaque *);
struct opaque *make(void);
