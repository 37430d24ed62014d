// expect: violated termination
//@ terminates \false; assigns \nothing;
void serve(void);
//@ terminates \true;
void run(void) { serve(); }
