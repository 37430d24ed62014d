#pragma once
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#define __GLIBCXX__ 20220819
namespace std {
template <class...> class array;
template <class...> class atomic;
template <class...> class bitset;
template <class...> class deque;
template <class...> class function;
template <class...> class initializer_list;
template <class...> class list;
template <class...> class lock_guard;
template <class...> class map;
template <class...> class multimap;
template <class...> class multiset;
template <class...> class numeric_limits;
template <class...> class optional;
template <class...> class pair;
template <class...> class priority_queue;
template <class...> class queue;
template <class...> class set;
template <class...> class shared_ptr;
template <class...> class stack;
template <class...> class tuple;
template <class...> class unique_ptr;
template <class...> class unordered_map;
template <class...> class unordered_set;
template <class...> class variant;
template <class...> class vector;
template <class...> class unmodelled;
typedef unmodelled<> exception, invalid_argument, logic_error, out_of_range, runtime_error;
typedef unmodelled<> ifstream, istream, istringstream, ofstream, ostringstream;
typedef unmodelled<> mutex, string, string_view, stringstream, thread;
extern unmodelled<> cin;
enum manipulator { endl, flush };
struct ostream {
  ostream &operator<<(manipulator) { return *this; }
  ostream &operator<<(const void *) { return *this; }
};
inline ostream cout, cerr, clog;
#define __PSQC_FOR(T)                                                 \
  inline ostream &operator<<(ostream &out, T) { return out; }         \
  inline const T &min(const T &a, const T &b) { return b < a ? b : a; } \
  inline const T &max(const T &a, const T &b) { return a < b ? b : a; } \
  inline void swap(T &a, T &b) { T was = a; a = b; b = was; }
__PSQC_FOR(bool) __PSQC_FOR(char) __PSQC_FOR(signed char) __PSQC_FOR(unsigned char)
__PSQC_FOR(short) __PSQC_FOR(unsigned short) __PSQC_FOR(int) __PSQC_FOR(unsigned)
__PSQC_FOR(long) __PSQC_FOR(unsigned long) __PSQC_FOR(long long) __PSQC_FOR(unsigned long long)
__PSQC_FOR(float) __PSQC_FOR(double) __PSQC_FOR(long double)
template <class...> void make_pair();
template <class...> void make_shared();
template <class...> void make_unique();
}
