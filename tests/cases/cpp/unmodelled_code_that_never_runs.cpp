// expect: proved
#include <chrono>
#include <iostream>
#include <map>
#include <string>
using namespace std::chrono_literals;
namespace timing = std::chrono;
constexpr unsigned long long operator""_km(unsigned long long n) { return 1000 * n; }
template <class T> struct Box { Box(T) {} static T spare; };
template <class T> T Box<T>::spare = T();
Box(const char *) -> Box<int>;
int count(const std::map<int, int> &) { return 1; }
int count(const std::map<int, long> &) { return 2; }
int count(const std::string &) { return 3; }
int count(int) { return 0; }
void fill(std::byte *bytes, std::streamsize);
int guarded() try { return 1; } catch (...) { return 2; }
int main() {
  if (count('a')) {
    union { int whole; char part; };
    const char *raw = R"x(a"b)x";
    std::map<int, int> all;
    for (auto &[key, value] : all) whole = key + value + 1_km + count("a") + guarded();
    for (int n : { 1, 2 }) std::cout << 1.5 << timing::milliseconds(10ms).count();
    std::ios::sync_with_stdio(false);
    std::cout.flush();
    ::operator delete(::operator new(4));
  }
}
