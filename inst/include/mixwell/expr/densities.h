#ifndef MIXWELL_EXPR_DENSITIES_H_
#define MIXWELL_EXPR_DENSITIES_H_

// R's log densities, with its conventions at the edges.
//
// Some take a last argument, `term`: the part of the plain formula that does
// not depend on every argument, so that it can be worked out once. It is NaN
// where that formula would not do.

#include <mixwell/expr/arithmetic.h>
#include <mixwell/maths/saddle_point.h>

#include <cmath>

namespace mixwell::expr {

// Up to this size of count or shape, a plain formula loses under 1e-11.
inline constexpr double kModerate = 5000;

inline bool is_small_count(double x) {
  return x >= 0 && x <= kModerate && x == std::floor(x);
}
inline bool is_moderate(double x) { return x > 0 && x <= kModerate; }
inline double point_mass(bool is_there) { return is_there ? kInf : -kInf; }

inline double log_dnorm(double x, double mean, double sd, double log_sd) {
  const double z = (x - mean) / sd;
  if (std::isfinite(z)) return -0.5 * z * z - kLogSqrt2Pi - log_sd;
  if (any_nan(x, mean, log_sd)) return kNaN;
  if (std::isinf(sd)) return -kInf;
  return std::isinf(x) && x == mean ? kNaN : point_mass(x == mean);
}

inline double log_dlnorm(double x, double mean, double sd, double log_sd) {
  if (any_nan(x, mean, log_sd)) return kNaN;
  if (sd == 0 && !(std::isinf(x) && std::log(x) == mean))
    return point_mass(std::log(x) == mean);
  if (x <= 0) return -kInf;
  const double z = (std::log(x) - mean) / sd;
  return -0.5 * z * z - kLogSqrt2Pi - log_sd - std::log(x);
}

inline double log_dunif(double x, double low, double high) {
  if (std::isnan(x) || !(low < high)) return kNaN;
  return x >= low && x <= high ? -std::log(high - low) : -kInf;
}

inline double log_dexp(double x, double scale, double log_scale) {
  if (std::isnan(x) || !(scale > 0)) return kNaN;
  return x < 0 ? -kInf : -x / scale - log_scale;
}

inline double log_dcauchy(double x, double location, double scale) {
  const double z = logistic_score(x, location, scale);
  return -std::log(kPi * scale * (1 + z * z));
}

inline double t_term(double df) {
  return df > 1e15 ? -kLogSqrt2Pi
         : df > 0  ? -log_beta(0.5 * df, 0.5) - 0.5 * std::log(df)
                   : kNaN;
}
inline double log_dt(double x, double df, double term) {
  if (df > 1e100) return term - 0.5 * x * x;
  const double ratio = x / df * x;
  return term - 0.5 * (df + 1) *
                    (ratio < 1e100 ? std::log1p(ratio)
                                   : 2 * std::log(std::abs(x)) - std::log(df));
}

inline double gamma_term(double shape, double scale) {
  return is_moderate(shape) && std::isnormal(scale)
             ? -log_gamma(shape) - std::log(scale)
             : kNaN;
}
inline double log_dgamma(double x, double shape, double scale, double term) {
  const double z = x / scale;
  if (z > 0 && z < kInf && !std::isnan(term))
    return term + (shape - 1) * std::log(z) - z;
  if (std::isnan(x) || !(shape >= 0 && scale > 0)) return kNaN;
  if (x < 0) return -kInf;
  if (shape == 0 || (x == 0 && shape != 1))
    return point_mass(x == 0 && shape < 1);
  if (std::isnan(z) || std::isinf(z)) return -kInf;
  if (shape < 1)
    return log_poisson_mass(shape, z) + std::log(shape) - std::log(x);
  return log_poisson_mass(shape - 1, z) - std::log(scale);
}

inline double beta_term(double a, double b) {
  return is_moderate(a) && is_moderate(b) ? -log_beta(a, b) : kNaN;
}
inline double log_dbeta(double x, double a, double b, double term) {
  if (x > 0 && x < 1 && !std::isnan(term))
    return term + (a - 1) * std::log(x) + (b - 1) * std::log1p(-x);
  if (std::isnan(x) || !(a >= 0 && b >= 0)) return kNaN;
  if (x < 0 || x > 1) return -kInf;
  if (a == 0 && b == 0) return point_mass(x == 0 || x == 1);
  if (std::isinf(a) && std::isinf(b)) return point_mass(x == 0.5);
  if (a == 0 || std::isinf(b)) return point_mass(x == 0);
  if (b == 0 || std::isinf(a)) return point_mass(x == 1);
  if (x == 0) return a == 1 ? std::log(b) : point_mass(a < 1);
  if (x == 1) return b == 1 ? std::log(a) : point_mass(b < 1);
  if (a <= 2 || b <= 2) return log_dbeta(x, a, b, -log_beta(a, b));
  return std::log(a + b - 1) + log_binomial_mass(a - 1, b - 1, x);
}

inline bool is_count(double x) {
  return x >= 0 && std::isfinite(x) && is_nearly_whole(x);
}

inline double poisson_term(double x) {
  return is_small_count(x) ? log_gamma(x + 1) : kNaN;
}
inline double log_dpois(double x, double mean, double term) {
  if (mean > 0 && mean < kInf && !std::isnan(term))
    return x * std::log(mean) - mean - term;
  if (std::isnan(x) || !(mean >= 0)) return kNaN;
  return is_count(x) ? log_poisson_mass(std::nearbyint(x), mean) : -kInf;
}

inline double binomial_term(double x, double size) {
  return is_small_count(x) && is_small_count(size) && x <= size
             ? log_choose(size, x)
             : kNaN;
}
inline double log_dbinom(double x, double size, double prob, double term) {
  if (size != 1 && prob > 0 && prob < 1 && !std::isnan(term))
    return term + x * std::log(prob) + (size - x) * std::log1p(-prob);
  if (std::isnan(x) ||
      !(prob >= 0 && prob <= 1 && size >= 0 && is_nearly_whole(size)))
    return kNaN;
  const double failures = std::nearbyint(size) - std::nearbyint(x);
  if (!is_count(x) || failures < 0) return -kInf;
  expect(std::isfinite(size), "`dbinom()` met an infinite size.");
  return log_binomial_mass(std::nearbyint(x), failures, prob);
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_DENSITIES_H_
