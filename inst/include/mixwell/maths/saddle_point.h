#ifndef MIXWELL_MATHS_SADDLE_POINT_H_
#define MIXWELL_MATHS_SADDLE_POINT_H_

// Poisson and binomial log masses in the saddle-point form of Loader (2000),
// which keeps its accuracy for huge counts. The counts need not be whole.

#include <mixwell/maths/gamma.h>

#include <cmath>

namespace mixwell {

// x log(x / mean) + mean - x, without cancellation where x is near the mean.
inline double half_deviance(double x, double mean) {
  const double v = 0.5 * (x - mean) / (0.5 * x + 0.5 * mean);
  if (std::abs(v) > 0.1) {
    const double ratio = x / mean;
    return x * (std::isnormal(ratio) ? std::log(ratio)
                                     : std::log(x) - std::log(mean)) +
           mean - x;
  }
  double series = 0;
  for (int k = 19; k >= 3; k -= 2) series = (series + 1.0 / k) * v * v;
  return (x - mean) * v + 2 * v * series * x;
}

// log x! - (x log x - x), for x > 0.
inline double factorial_excess(double x) {
  return x < 10 ? log_gamma(x + 1) - x * std::log(x) + x
                : kLogSqrt2Pi + 0.5 * std::log(x) + stirling_error(x);
}

inline double log_poisson_mass(double x, double mean) {
  if (x == 0) return -mean;
  if (mean == 0 || std::isinf(mean) || std::isinf(x)) return -kInf;
  return -half_deviance(x, mean) - factorial_excess(x);
}

inline double log_binomial_mass(double successes, double failures,
                                double prob) {
  if (successes == 0) return failures == 0 ? 0 : failures * std::log1p(-prob);
  if (failures == 0) return successes * std::log(prob);
  const double size = successes + failures;
  return log_poisson_mass(successes, size * prob) +
         log_poisson_mass(failures, size * (1 - prob)) + factorial_excess(size);
}

}  // namespace mixwell

#endif  // MIXWELL_MATHS_SADDLE_POINT_H_
