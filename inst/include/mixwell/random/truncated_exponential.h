#ifndef MIXWELL_RANDOM_TRUNCATED_EXPONENTIAL_H_
#define MIXWELL_RANDOM_TRUNCATED_EXPONENTIAL_H_

#include <mixwell/random/exponential.h>

#include <algorithm>
#include <cmath>

namespace mixwell {

inline bool is_truncated_exponential(double rate, double upper) {
  return std::isfinite(rate) && upper > 0 && (rate > 0 || std::isfinite(upper));
}

// Density proportional to exp(-rate x) on [0, upper], by inversion.
inline double draw_truncated_exponential(Generator& rng, double rate,
                                         double upper) {
  if (rate < 0) return upper - draw_truncated_exponential(rng, -rate, upper);
  const double decay = rate * upper;
  if (decay < 0x1p-53) return upper * rng.uniform();
  if (std::isinf(decay)) return draw_exponential(rng) / rate;
  return std::min(upper,
                  -std::log1p(rng.uniform() * std::expm1(-decay)) / rate);
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_TRUNCATED_EXPONENTIAL_H_
