#ifndef MIXWELL_RANDOM_POISSON_H_
#define MIXWELL_RANDOM_POISSON_H_

#include <mixwell/random/binomial.h>
#include <mixwell/random/gamma.h>

#include <cmath>

namespace mixwell {

// The count of arrivals before time `mean`. A large mean is cut down by drawing
// the time of a late arrival (Ahrens and Dieter 1974); the rest is inversion.
inline double draw_poisson(Generator& rng, double mean) {
  if (mean >= 24) {
    const double rank = std::floor(mean);
    const double time = draw_gamma(rng, rank);
    if (time > mean) return draw_binomial(rng, rank - 1, mean / time);
    return rank + draw_poisson(rng, mean - time);
  }
  double mass = std::exp(-mean);
  double u = rng.uniform();
  double k = 0;
  while (u > mass && mass > 0) {
    u -= mass;
    k += 1;
    mass *= mean / k;
  }
  return k;
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_POISSON_H_
