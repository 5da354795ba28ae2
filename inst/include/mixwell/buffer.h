#ifndef MIXWELL_BUFFER_H_
#define MIXWELL_BUFFER_H_

#include <cstddef>
#include <new>
#include <vector>

namespace mixwell {

inline constexpr std::size_t kCacheLine = 64;

constexpr std::size_t round_up(std::size_t n, std::size_t multiple) {
  return (n + multiple - 1) / multiple * multiple;
}

// Hands out whole cache lines, so that vector loads are aligned and the working
// memory of two chains never shares a line.
template <class T>
struct LineAllocator {
  using value_type = T;

  LineAllocator() = default;
  template <class U>
  explicit LineAllocator(const LineAllocator<U>& /*other*/) {}

  T* allocate(std::size_t n) {
    return static_cast<T*>(::operator new (round_up(n * sizeof(T), kCacheLine),
                                           std::align_val_t{kCacheLine}));
  }
  void deallocate(T* memory, std::size_t /*n*/) {
    ::operator delete (memory, std::align_val_t{kCacheLine});
  }
  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

template <class T>
using BufferOf = std::vector<T, LineAllocator<T>>;
using Buffer = BufferOf<double>;

}  // namespace mixwell

#endif  // MIXWELL_BUFFER_H_
