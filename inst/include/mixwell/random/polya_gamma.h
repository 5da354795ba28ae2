#ifndef MIXWELL_RANDOM_POLYA_GAMMA_H_
#define MIXWELL_RANDOM_POLYA_GAMMA_H_

#include <mixwell/maths/constants.h>
#include <mixwell/random/exponential.h>
#include <mixwell/random/normal.h>
#include <mixwell/random/truncated_normal.h>

#include <cmath>

namespace mixwell {

// The exact sampler of Polson, Scott and Windle (2013, section 4). It draws a
// tilted Jacobi variate J(z), which is 4 PG(1, 2z), by rejection from an
// inverse Gaussian left of kSplit and an exponential right of it.
namespace jacobi {

inline constexpr double kSplit = 0.64;
inline constexpr double kRootSplit = 0.8;

inline double right_share(double z, double rate) {
  if (z > 30) return 0;  // It is below 1e-100, and the terms would overflow.
  const double left = std::exp(rate * kSplit - z) *
                          std::erfc((1 - kSplit * z) * kSqrtHalf / kRootSplit) +
                      std::exp(rate * kSplit + z) *
                          std::erfc((1 + kSplit * z) * kSqrtHalf / kRootSplit);
  return 1 / (1 + 2 * rate / kPi * left);
}

// An inverse Gaussian with mean 1 / z and shape 1, cut above at kSplit.
inline double draw_left(Generator& rng, double z) {
  while (z * kSplit < 1) {
    const double normal =
        1 / kRootSplit + draw_normal_excess(rng, 1 / kRootSplit, kInf);
    const double x = 1 / (normal * normal);
    if (draw_exponential(rng) > 0.5 * z * z * x) return x;
  }
  for (;;) {
    const double normal = draw_normal(rng);
    const double y = 0.5 * normal * normal / z;
    const double ratio = 1 + y + std::sqrt(y * (2 + y));
    const double x =
        (rng.uniform() * (1 + ratio) < ratio ? 1 / ratio : ratio) / z;
    if (x < kSplit) return x;
  }
}

// Decides by partial sums of the density's alternating series, each term taken
// relative to the first.
inline bool accepts(Generator& rng, double x) {
  const double decay = x > kSplit ? 0.5 * kPi * kPi * x : 2 / x;
  const double u = rng.uniform();
  double sum = 1;
  for (int n = 1;; n += 2) {
    sum -= (2 * n + 1) * std::exp(-decay * n * (n + 1));
    if (u <= sum) return true;
    sum += (2 * n + 3) * std::exp(-decay * (n + 1) * (n + 2));
    if (u > sum) return false;
  }
}

}  // namespace jacobi

// PG(1, tilt), for a finite tilt.
inline double draw_polya_gamma(Generator& rng, double tilt) {
  const double z = 0.5 * std::abs(tilt);
  const double rate = kPi * kPi / 8 + 0.5 * z * z;
  const double right = jacobi::right_share(z, rate);
  for (;;) {
    const double x = rng.uniform() < right
                         ? jacobi::kSplit + draw_exponential(rng) / rate
                         : jacobi::draw_left(rng, z);
    if (jacobi::accepts(rng, x)) return 0.25 * x;
  }
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_POLYA_GAMMA_H_
