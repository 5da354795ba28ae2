#ifndef MIXWELL_RANDOM_BETA_H_
#define MIXWELL_RANDOM_BETA_H_

#include <mixwell/random/gamma.h>

#include <cmath>

namespace mixwell {

// Both shapes are positive and finite.
inline double draw_beta(Generator& rng, double a, double b) {
  if (a >= 1 && b >= 1) {
    const double x = draw_gamma(rng, a);
    return 1 / (1 + draw_gamma(rng, b) / x);
  }
  const double log_x = draw_log_gamma(rng, a);
  return 1 / (1 + std::exp(draw_log_gamma(rng, b) - log_x));
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_BETA_H_
