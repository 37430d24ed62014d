// expect: proved
#include <assert.h>
#include <stdlib.h>
#include <string.h>
struct n { int v; struct n *next; };
struct big { int a[3]; char c; };
struct big mk(int x){ struct big b={{x,x+1}}; return b; }
typedef int fn(int); fn id; int id(int x){return x;}
static int (*tab[])(int) = { id, &id, abs };
struct flex { int n; int d[]; };
struct n self = { 1, &self };
struct n *lit = &(struct n){ 5, &(struct n){6} };
int va(int n, ...) { return n; }
void nothing(void){ return; }
int main(void){
  assert(mk(3).a[1]==4 && tab[2](-2)==2 && (**tab)(1)==1);
  struct flex *f = malloc(sizeof *f + 2*sizeof(int)); f->d[1]=2; assert(f->d[1]==2);
  assert(self.next->v==1 && lit->next->v==6);
  int k=0; assert(va(1,k++,"x")==1 && k==1);
  k ? nothing() : (void)0;
  int (*rows)[2] = malloc(2*sizeof *rows); rows[1][1]=3; assert(*(*(rows+1)+1)==3 && 1[rows][1]==3);
  struct big x=mk(1), y; y = k ? x : mk(2); assert((y=x).a[0]==1);
  char *s="abc"; assert(s[3]==0 && "xy"[1]=='y' && *"q"=='q');
  unsigned u=3; int arr[5]={0}; int *p=arr+4; p-=u; assert(p==arr+1 && !!p && p>arr);
  _Bool b=0; b++; b++; assert(b==1); b--; b--; assert(b==1);
  do { k++; continue; } while(0);
  enum {A=-1,B} e=A; assert(e<0); enum {C} g=C; assert(g-1>0);
  void *v=arr; v+=4; assert(v==&arr[1]);
  lbl: ;
}
