// expect: proved
class Key {
  int n = 1;
  Key() {}
  friend class Lock;
  friend int peek(const Key &);
public:
  static Key make() { return Key(); }
};
class Lock { Key key; public: int open() { return key.n; } };
int peek(const Key &key) { return key.n; }
class Base { protected: Base() {} public: int shown = 1; };
struct Derived : private Base { using Base::shown; };
int main() { Lock lock; Derived derived; assert(lock.open() + peek(Key::make()) + derived.shown == 3); }
