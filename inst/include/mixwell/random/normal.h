#ifndef MIXWELL_RANDOM_NORMAL_H_
#define MIXWELL_RANDOM_NORMAL_H_

#include <mixwell/maths/constants.h>
#include <mixwell/random/exponential.h>
#include <mixwell/random/generator.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace mixwell {

// The ziggurat of Marsaglia and Tsang (2000): layers of equal area that cover
// exp(-x^2 / 2). Layer i is edge[i] wide and spans height[i] to height[i + 1].
struct Ziggurat {
  static constexpr std::size_t kLayers = 256;
  static constexpr double kTailStart = 3.6541528853610088;

  std::array<double, kLayers + 1> edge{};
  std::array<double, kLayers + 1> height{};

  Ziggurat() noexcept {
    height[1] = std::exp(-0.5 * kTailStart * kTailStart);
    const double area =
        kTailStart * height[1] +
        0.5 * std::erfc(kTailStart * kSqrtHalf) / kInverseSqrt2Pi;
    edge[0] = area / height[1];
    edge[1] = kTailStart;
    for (std::size_t i = 2; i < kLayers; ++i) {
      height[i] = height[i - 1] + area / edge[i - 1];
      edge[i] = std::sqrt(-2 * std::log(height[i]));
    }
    height[kLayers] = 1;
  }

  // Settles a point outside its layer's inner rectangle; NaN if it is rejected.
  double settle(Generator& rng, std::size_t layer, double x) const {
    if (layer > 0) {
      const double y =
          height[layer] + rng.uniform() * (height[layer + 1] - height[layer]);
      return y < std::exp(-0.5 * x * x) ? x : kNaN;
    }
    for (;;) {
      const double excess = draw_exponential(rng) / kTailStart;
      if (2 * draw_exponential(rng) > excess * excess)
        return std::copysign(kTailStart + excess, x);
    }
  }
};

inline const Ziggurat kZiggurat;

// The rare case is kept apart, so that the common one is small enough to
// inline.
inline double redraw_normal(Generator& rng, std::size_t layer, double x);

[[gnu::always_inline]] inline double draw_normal(Generator& rng) {
  // The layer and the position come from separate bits (Doornik 2005).
  const std::uint64_t word = rng.bits();
  const std::size_t layer = word % Ziggurat::kLayers;
  const double x = (2 * Generator::open_unit(word) - 1) * kZiggurat.edge[layer];
  return std::abs(x) < kZiggurat.edge[layer + 1] ? x
                                                 : redraw_normal(rng, layer, x);
}

[[gnu::cold]] inline double redraw_normal(Generator& rng, std::size_t layer,
                                          double x) {
  const double settled = kZiggurat.settle(rng, layer, x);
  return std::isnan(settled) ? draw_normal(rng) : settled;
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_NORMAL_H_
