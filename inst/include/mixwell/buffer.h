#ifndef MIXWELL_BUFFER_H_
#define MIXWELL_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace mixwell {

inline constexpr std::size_t kCacheLine = 64;

constexpr std::size_t round_up(std::size_t n, std::size_t multiple) {
  return (n + multiple - 1) / multiple * multiple;
}

// Asks for memory that has not been touched yet to come in large pages. That
// makes filling it cheaper, and streaming through it quicker.
inline void prefer_large_pages([[maybe_unused]] void* memory,
                               [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21;
  if (std::align(kPage, kPage, memory, bytes) != nullptr)
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
}

// Hands out whole cache lines, so that vector loads are aligned and the working
// memory of two chains never shares a line.
template <class T>
struct LineAllocator {
  using value_type = T;

  LineAllocator() = default;
  template <class U>
  explicit LineAllocator(const LineAllocator<U>& /*other*/) {}

  std::size_t max_size() const { return SIZE_MAX / 4 / sizeof(T); }

  T* allocate(std::size_t n) {
    const std::size_t bytes = round_up(n * sizeof(T), kCacheLine);
    void* memory = ::operator new (bytes, std::align_val_t{kCacheLine});
    prefer_large_pages(memory, bytes);
    return static_cast<T*>(memory);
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
