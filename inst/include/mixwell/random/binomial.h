#ifndef MIXWELL_RANDOM_BINOMIAL_H_
#define MIXWELL_RANDOM_BINOMIAL_H_

#include <mixwell/random/beta.h>

#include <cmath>

namespace mixwell {

// Inversion by search from zero, for a small mean.
inline double draw_small_binomial(Generator& rng, double size, double prob) {
  const double odds = prob / (1 - prob);
  double mass = std::exp(size * std::log1p(-prob));
  double u = rng.uniform();
  double k = 0;
  while (u > mass && mass > 0 && k < size) {
    u -= mass;
    mass *= odds * (size - k) / (k + 1);
    k += 1;
  }
  return k;
}

// The count of `size` uniforms below `prob`. While the mean is large, drawing
// the order statistic nearest to `prob` settles all but about the square root
// of it (Devroye 1986, section X.4.3).
inline double draw_binomial(Generator& rng, double size, double prob) {
  if (size == 1) return rng.uniform() < prob ? 1 : 0;
  if (prob > 0.5) return size - draw_binomial(rng, size, 1 - prob);
  if (size * prob < 24) return draw_small_binomial(rng, size, prob);
  const double rank = std::floor(size * prob);
  const double value = draw_beta(rng, rank, size + 1 - rank);
  if (value > prob) return draw_binomial(rng, rank - 1, prob / value);
  return rank + draw_binomial(rng, size - rank, (prob - value) / (1 - value));
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_BINOMIAL_H_
