#pragma once
#include <library.hpp>
namespace std {
template <class...> void accumulate();
template <class...> void copy();
template <class...> void fill();
template <class...> void find();
template <class...> void reverse();
template <class...> void sort();
}
