#ifndef MIXWELL_RANDOM_EXPONENTIAL_H_
#define MIXWELL_RANDOM_EXPONENTIAL_H_

#include <mixwell/random/generator.h>

#include <cmath>

namespace mixwell {

inline double draw_exponential(Generator& rng) {
  return -std::log(rng.uniform());
}

}  // namespace mixwell

#endif  // MIXWELL_RANDOM_EXPONENTIAL_H_
