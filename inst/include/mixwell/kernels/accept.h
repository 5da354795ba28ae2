#ifndef MIXWELL_KERNELS_ACCEPT_H_
#define MIXWELL_KERNELS_ACCEPT_H_

#include <mixwell/random/generator.h>

#include <cmath>

namespace mixwell {

// The Metropolis rule. A ratio that is NaN rejects.
inline bool accepts(Generator& rng, double log_ratio) {
  if (log_ratio >= 0) return true;
  const double u = rng.uniform();
  // Since 1 + x <= exp(x) <= 1 / (1 - x), most decisions need no exponential.
  if (u < 1 + log_ratio) return true;
  return u * (1 - log_ratio) < 1 && u < std::exp(log_ratio);
}

inline double acceptance_chance(double log_ratio) {
  return std::isnan(log_ratio) ? 0 : std::exp(std::fmin(log_ratio, 0));
}

}  // namespace mixwell

#endif  // MIXWELL_KERNELS_ACCEPT_H_
