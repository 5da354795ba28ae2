// Part of path.h: the lanes of a Stream, each one xoshiro256++.

inline void fill_bits(Stream& stream, std::size_t n, std::uint64_t* out) {
  constexpr std::size_t kLanes = Stream::kLanes;
  for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
    std::uint64_t* state = stream.lanes().data() + lane;
    Words a, b, c, d;
    std::memcpy(&a, state, sizeof a);
    std::memcpy(&b, state + kLanes, sizeof b);
    std::memcpy(&c, state + 2 * kLanes, sizeof c);
    std::memcpy(&d, state + 3 * kLanes, sizeof d);
    for (std::size_t i = lane; i < n; i += kLanes) {
      const Words sum = a + d;
      const Words result = ((sum << 23) | (sum >> 41)) + a;
      std::memcpy(out + i, &result, sizeof result);
      const Words shifted = b << 17;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 45) | (d >> 19);
    }
    std::memcpy(state, &a, sizeof a);
    std::memcpy(state + kLanes, &b, sizeof b);
    std::memcpy(state + 2 * kLanes, &c, sizeof c);
    std::memcpy(state + 3 * kLanes, &d, sizeof d);
  }
}

// The same value as Generator::open_unit().
MIXWELL_INLINE Register open_unit(const std::uint64_t* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return as_doubles((words >> 12) | 0x3ff0000000000000) - (1 - 0x1p-53);
}

MIXWELL_INLINE Pack uniforms(const std::uint64_t* from) {
  return {open_unit(from), open_unit(from + kWidth),
          open_unit(from + 2 * kWidth), open_unit(from + 3 * kWidth)};
}
