#ifndef MIXWELL_RANDOM_STREAM_H_
#define MIXWELL_RANDOM_STREAM_H_

#include <mixwell/random/generator.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace mixwell {

// The random numbers of one chain: a scalar generator, and eight more that
// vector code runs side by side. There are eight on every vector path, so a
// stream yields the same bits on every machine. No two of them overlap.
class Stream : public Generator {
 public:
  static constexpr std::size_t kLanes = 8;
  // Word k of lane i is at k * kLanes + i.
  using LaneWords = std::array<std::uint64_t, 4 * kLanes>;

  // `origin` is the seed's generator after one long jump per chain.
  explicit Stream(const Generator& origin) : Generator(origin) {
    Generator lane = origin;
    for (std::size_t i = 0; i < kLanes; ++i) {
      lane.jump();
      for (std::size_t k = 0; k < 4; ++k)
        lanes_[k * kLanes + i] = lane.words()[k];
    }
  }

  LaneWords& lanes() { return lanes_; }

 private:
  alignas(64) LaneWords lanes_{};
};

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_STREAM_H_
