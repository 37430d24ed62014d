#pragma once
#include <library.hpp>
namespace std {
template <class...> void accumulate();
template <class...> void binary_search();
template <class...> void clamp();
template <class...> void copy();
template <class...> void count();
template <class...> void equal();
template <class...> void fill();
template <class...> void find();
template <class...> void merge();
template <class...> void partition();
template <class...> void remove();
template <class...> void replace();
template <class...> void reverse();
template <class...> void rotate();
template <class...> void search();
template <class...> void sort();
template <class...> void unique();
}
