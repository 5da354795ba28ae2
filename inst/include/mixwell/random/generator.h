#ifndef MIXWELL_RANDOM_GENERATOR_H_
#define MIXWELL_RANDOM_GENERATOR_H_

#include <array>
#include <cstddef>
#include <cstdint>

namespace mixwell {

// xoshiro256++ (Blackman and Vigna 2021), seeded through splitmix64.
class Generator {
 public:
  using Words = std::array<std::uint64_t, 4>;

  explicit Generator(std::uint64_t seed) {
    for (std::uint64_t& word : words_) {
      seed += 0x9e3779b97f4a7c15;
      word = (seed ^ (seed >> 30)) * 0xbf58476d1ce4e5b9;
      word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
      word ^= word >> 31;
    }
  }

  std::uint64_t bits() {
    return advance(words_[0], words_[1], words_[2], words_[3]);
  }

  // Never exactly 0 or 1.
  double uniform() { return open_unit(bits()); }

  // Uniform on 0, ..., n - 1, for n up to 2^32 (Lemire 2019).
  std::size_t below(std::uint64_t n) {
    constexpr std::uint64_t kRange = std::uint64_t{1} << 32;
    for (;;) {
      const std::uint64_t product = (bits() >> 32) * n;
      const std::uint64_t low = product % kRange;
      if (low >= n || low >= kRange % n) return product >> 32;
    }
  }

  // Skips 2^128 numbers.
  void jump() {
    skip({0x180ec6d33cfd0aba, 0xd5a61266f0c9392c, 0xa9582618e03fc9aa,
          0x39abdc4529b1661c});
  }

  // Skips 2^192 numbers.
  void long_jump() {
    skip({0x76e15d3efefdcbbf, 0xc5004e441c522fb3, 0x77710069854ee241,
          0x39109bb02acbe635});
  }

  Words& words() { return words_; }

  // Uses the top 52 bits.
  static double open_unit(std::uint64_t word) {
    return (static_cast<double>(static_cast<std::int64_t>(word >> 12)) + 0.5) *
           0x1p-52;
  }

 private:
  static std::uint64_t advance(std::uint64_t& a, std::uint64_t& b,
                               std::uint64_t& c, std::uint64_t& d) {
    const std::uint64_t sum = a + d;
    const std::uint64_t result = ((sum << 23) | (sum >> 41)) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 45) | (d >> 19);
    return result;
  }

  void skip(const Words& polynomial) {
    Words sum{};
    for (const std::uint64_t terms : polynomial) {
      for (int bit = 0; bit < 64; ++bit) {
        if (((terms >> bit) & 1) != 0) {
          for (std::size_t k = 0; k < sum.size(); ++k) sum[k] ^= words_[k];
        }
        bits();
      }
    }
    words_ = sum;
  }

  Words words_{};
};

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_GENERATOR_H_
