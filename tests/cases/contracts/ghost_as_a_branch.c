// expect: error
// mentions: put braces around it
int main(void) {
  //@ ghost int g = 0;
  if (0) //@ ghost g++;
    return 1;
}
