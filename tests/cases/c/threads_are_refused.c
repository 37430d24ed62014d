// expect: error
// mentions: pthread_create
int pthread_create();
void *work(void *unused) { return 0; }
int main(void) { unsigned long id; pthread_create(&id, 0, work, 0); }
