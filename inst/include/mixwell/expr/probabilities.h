#ifndef MIXWELL_EXPR_PROBABILITIES_H_
#define MIXWELL_EXPR_PROBABILITIES_H_

// The logs of R's distribution functions. The last argument is 1 for the lower
// tail and 0 for the upper. The continued fractions are 8.9.2 and 8.17.22 of
// the NIST Digital Library of Mathematical Functions.

#include <mixwell/expr/densities.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace mixwell::expr {

// log(1 - exp(x))
inline double log_complement(double x) {
  return x > -kLog2 ? std::log(-std::expm1(x)) : std::log1p(-std::exp(x));
}

inline double at_end(bool is_top, double lower) {
  return is_top == (lower != 0) ? 0 : -kInf;
}

inline void expect_tractable(bool holds) {
  expect_in_range(holds, "A distribution function met extreme parameters.");
}

// One tail, from the log of a tail that was summed.
inline double tail_from(double log_tail, bool is_wanted) {
  expect_tractable(log_tail < -1e-5);
  return is_wanted ? log_tail : log_complement(log_tail);
}

inline constexpr int kMostTerms = 5000;

// b + a1 / (b1 + a2 / (b2 + ...)), by Lentz's method.
template <class Terms>
double continued_fraction(double b, Terms terms) {
  const auto nonzero = [](double x) { return x == 0 ? 1e-300 : x; };
  double value = nonzero(b);
  double above = value;
  double below = 0;
  for (int k = 1;; ++k) {
    expect_tractable(k < kMostTerms);
    const auto [top, bottom] = terms(k);
    below = 1 / nonzero(bottom + top * below);
    above = nonzero(bottom + top / above);
    value *= above * below;
    if (std::abs(above * below - 1) < 1e-15) return value;
  }
}

inline double log_gamma_tail(double x, double a, double lower) {
  if (x <= 0 || std::isinf(x)) return at_end(x > 0, lower);
  expect_tractable(a > 0 && a < kInf);
  const double log_mass = log_poisson_mass(a, x);
  if (x >= a + 1) {
    const double fraction = continued_fraction(x + 1 - a, [&](double k) {
      return std::pair(k * (a - k), x + 1 - a + 2 * k);
    });
    return tail_from(log_mass + std::log(a / fraction), lower == 0);
  }
  double series = 1;
  double term = 1;
  for (int k = 1; term > 1e-17 * series; ++k) {
    expect_tractable(k < kMostTerms);
    term *= x / (a + k);
    series += term;
  }
  return tail_from(log_mass + std::log(series), lower != 0);
}

// y is 1 - x.
inline double log_beta_tail(double x, double y, double a, double b,
                            double lower) {
  if (x <= 0 || y <= 0) return at_end(x > 0, lower);
  expect_tractable(a > 0 && b > 0 && a + b < 1e7);
  if (x * (b + 1) > y * (a + 1)) return log_beta_tail(y, x, b, a, 1 - lower);
  const double fraction = continued_fraction(1, [&](int k) {
    const double m = std::floor(0.5 * k);
    const double top = k % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
    return std::pair(x * top / ((a + k - 1) * (a + k)), 1.0);
  });
  return tail_from(
      log_trials_mass(a, b, x, y) + std::log(b / (a + b) / fraction),
      lower != 0);
}

// From the cumulative hazard.
inline double log_hazard_tail(double hazard, double lower) {
  return lower != 0 ? log_complement(-hazard) : -hazard;
}

// A count that is a hair short of whole is taken as whole.
inline double count_below(double x) { return std::floor(x + 1e-7); }

inline double log_pgamma(double x, double shape, double scale, double lower) {
  if (any_nan(x / scale) || !(shape >= 0 && scale > 0)) return kNaN;
  return log_gamma_tail(x / scale, shape, lower);
}
inline double log_pchisq(double x, double df, double lower) {
  return log_pgamma(x, 0.5 * df, 2, lower);
}
inline double log_ppois(double x, double mean, double lower) {
  if (std::isnan(x) || !(mean >= 0)) return kNaN;
  if (x < 0 || std::isinf(x)) return at_end(x > 0, lower);
  return log_gamma_tail(mean, count_below(x) + 1, 1 - lower);
}
inline double log_pbeta(double x, double a, double b, double lower) {
  if (std::isnan(x) || !(a >= 0 && b >= 0)) return kNaN;
  expect_tractable(a > 0 && b > 0);
  return log_beta_tail(x, 1 - x, a, b, lower);
}
inline double log_pbinom(double x, double size, double prob, double lower) {
  if (std::isnan(x) || !(is_count(size) && prob >= 0 && prob <= 1)) return kNaN;
  const double n = std::nearbyint(size);
  const double k = count_below(x);
  if (x < 0 || k >= n) return at_end(x >= 0, lower);
  return log_beta_tail(prob, 1 - prob, k + 1, n - k, 1 - lower);
}
inline double log_nbinom_tail(double x, double size, double p, double q,
                              double lower) {
  if (x < 0 || size == 0 || std::isinf(x)) return at_end(x >= 0, lower);
  return log_beta_tail(p, q, size, count_below(x) + 1, lower);
}
inline double log_pnbinom(double x, double size, double prob, double lower) {
  if (std::isnan(x) || !(size >= 0 && prob > 0 && prob <= 1)) return kNaN;
  expect_tractable(size < kInf);
  return log_nbinom_tail(x, size, prob, 1 - prob, lower);
}
inline double log_pnbinom_mu(double x, double size, double mu, double lower) {
  if (std::isnan(x) || !(size >= 0 && mu >= 0 && mu < kInf)) return kNaN;
  if (std::isinf(size)) return log_ppois(x, mu, lower);
  return log_nbinom_tail(x, size, size / (size + mu), mu / (size + mu), lower);
}
inline double log_pgeom(double x, double prob, double lower) {
  if (std::isnan(x) || !(prob > 0 && prob <= 1)) return kNaN;
  if (x < 0) return at_end(false, lower);
  return log_hazard_tail(-std::log1p(-prob) * (count_below(x) + 1), lower);
}
inline double log_pt(double x, double df, double lower) {
  if (std::isnan(x) || !(df > 0)) return kNaN;
  if (lower == 0) x = -x;
  if (std::isinf(df) || std::isinf(x)) return log_normal_cdf(x);
  const double ratio = x / df * x;
  expect_tractable(ratio < 1e300);
  const double beyond =
      log_beta_tail(1 / (1 + ratio), ratio / (1 + ratio), 0.5 * df, 0.5, 1);
  return x < 0 ? beyond - kLog2 : log_complement(beyond - kLog2);
}
inline double log_pf(double x, double df1, double df2, double lower) {
  if (std::isnan(x) || !(df1 > 0 && df2 > 0)) return kNaN;
  if (x <= 0 || std::isinf(x)) return at_end(x > 0, lower);
  expect_tractable(df1 + df2 < kInf);
  const double total = df1 * x + df2;
  return log_beta_tail(df1 * x / total, df2 / total, 0.5 * df1, 0.5 * df2,
                       lower);
}
inline double log_pexp(double x, double scale, double lower) {
  if (std::isnan(x) || !(scale >= 0)) return kNaN;
  return log_hazard_tail(x <= 0 ? 0 : x / scale, lower);
}
inline double log_pweibull(double x, double shape, double scale, double lower) {
  if (std::isnan(x) || !(shape > 0 && scale > 0)) return kNaN;
  return log_hazard_tail(x <= 0 ? 0 : std::pow(x / scale, shape), lower);
}
inline double log_plnorm(double x, double mean, double sd, double lower) {
  if (any_nan(x, mean) || !(sd >= 0)) return kNaN;
  if (x <= 0) return at_end(false, lower);
  const double score = normal_score(std::log(x), mean, sd);
  return log_normal_cdf(lower != 0 ? score : -score);
}
inline double log_pcauchy(double x, double location, double scale,
                          double lower) {
  const double z = logistic_score(x, location, scale) * (lower != 0 ? 1 : -1);
  const double tail = std::atan2(1, std::abs(z)) / kPi;
  return z < 0 ? std::log(tail) : std::log1p(-tail);
}
inline double log_punif(double x, double low, double high, double lower) {
  if (std::isnan(x) || !(low <= high && std::isfinite(high - low))) return kNaN;
  if (x >= high || x <= low) return at_end(x >= high, lower);
  return std::log((lower != 0 ? x - low : high - x) / (high - low));
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_PROBABILITIES_H_
