#ifndef MIXWELL_RANDOM_GAMMA_H_
#define MIXWELL_RANDOM_GAMMA_H_

#include <mixwell/random/exponential.h>
#include <mixwell/random/normal.h>

#include <cmath>

namespace mixwell {

// Marsaglia and Tsang (2000), for shape >= 1 and unit scale.
inline double draw_peaked_gamma(Generator& rng, double shape) {
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double x = draw_normal(rng);
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = rng.uniform();
    if (u < 1 - 0.0331 * x * x * x * x ||
        std::log(u) < 0.5 * x * x + d * (1 - v + std::log(v))) {
      return d * v;
    }
  }
}

// The log of a gamma variate, which does not underflow for a tiny shape.
inline double draw_log_gamma(Generator& rng, double shape) {
  const double boosted = std::log(draw_peaked_gamma(rng, shape + 1));
  return boosted - draw_exponential(rng) / shape;
}

// Unit scale; the shape is positive and finite.
inline double draw_gamma(Generator& rng, double shape) {
  return shape >= 1 ? draw_peaked_gamma(rng, shape)
                    : std::exp(draw_log_gamma(rng, shape));
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_GAMMA_H_
