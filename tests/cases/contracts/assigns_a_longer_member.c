// expect: violated post
union { char low; long all; } word;
//@ assigns word.low;
void flip(void) { word.all ^= 256; }
