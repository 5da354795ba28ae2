#ifndef MIXWELL_MATHS_NORMAL_H_
#define MIXWELL_MATHS_NORMAL_H_

// The standard normal distribution function and its inverse.

#include <mixwell/maths/constants.h>

#include <array>
#include <cmath>
#include <cstddef>

namespace mixwell {

inline double normal_cdf(double x) { return 0.5 * std::erfc(-x * kSqrtHalf); }

inline double log_normal_cdf(double x) {
  if (x > 0) return std::log1p(-normal_cdf(-x));
  if (x > -35) return std::log(normal_cdf(x));
  // The asymptotic series of Mills' ratio.
  double series = 1;
  for (int k = 11; k > 0; k -= 2) series = 1 - k / (x * x) * series;
  return -0.5 * x * x - kLogSqrt2Pi + std::log(series) - std::log(-x);
}

// The three rational functions of algorithm AS 241 (Wichura 1988).
struct Rational {
  std::array<double, 8> top;
  std::array<double, 8> bottom;

  double operator()(double x) const {
    double above = 0;
    double below = 0;
    for (std::size_t k = 0; k < top.size(); ++k) {
      above = above * x + top[k];
      below = below * x + bottom[k];
    }
    return above / below;
  }
};
inline constexpr Rational kCentre = {
    {2509.0809287301226727, 33430.575583588128105, 67265.770927008700853,
     45921.953931549871457, 13731.693765509461125, 1971.5909503065514427,
     133.14166789178437745, 3.387132872796366608},
    {5226.495278852545925, 28729.085735721942674, 39307.89580009271061,
     21213.794301586595867, 5394.1960214247511077, 687.1870074920579083,
     42.313330701600911252, 1}};
inline constexpr Rational kShoulder = {
    {7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177,
     1.27045825245236838258, 3.64784832476320460504, 5.7694972214606914055,
     4.6303378461565452959, 1.42343711074968357734},
    {1.05075007164441684324e-9, 5.475938084995344946e-4,
     0.0151986665636164571966, 0.14810397642748007459, 0.68976733498510000455,
     1.6763848301838038494, 2.05319162663775882187, 1}};
inline constexpr Rational kFarTail = {
    {2.01033439929228813265e-7, 2.71155556874348757815e-5,
     0.0012426609473880784386, 0.026532189526576123093, 0.29656057182850489123,
     1.7848265399172913358, 5.4637849111641143699, 6.6579046435011037772},
    {2.04426310338993978564e-15, 1.4215117583164458887e-7,
     1.8463183175100546818e-5, 7.868691311456132591e-4,
     0.0148753612908506148525, 0.13692988092273580531, 0.59983220655588793769,
     1}};

inline double normal_quantile(double p) {
  const double q = p - 0.5;
  if (std::abs(q) <= 0.425) return q * kCentre(0.180625 - q * q);
  if (p == 0 || p == 1) return q * kInf;
  const double depth = std::sqrt(-std::log(q < 0 ? p : 1 - p));
  return std::copysign(
      depth <= 5 ? kShoulder(depth - 1.6) : kFarTail(depth - 5), q);
}

}  // namespace mixwell

#endif  // MIXWELL_MATHS_NORMAL_H_
