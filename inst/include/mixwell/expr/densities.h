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

// The sum of log_dnorm() over n points, from their squared distances.
inline double log_dnorm_total(double squares, double sd, double n) {
  if (sd == 0 || sd == kInf)
    return std::isnan(squares) ? squares : point_mass(sd + squares == 0);
  return -0.5 * (squares / sd / sd) - n * (kLogSqrt2Pi + std::log(sd));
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
  expect_in_range(std::isfinite(size), "`dbinom()` met an infinite size.");
  return log_binomial_mass(std::nearbyint(x), failures, prob);
}

// Of a successes and b failures, which need not be whole; q is 1 - p.
inline double log_trials_mass(double a, double b, double p, double q) {
  const double n = a + b;
  if (n > 500)
    return log_poisson_mass(a, n * p) + log_poisson_mass(b, n * q) +
           factorial_excess(n);
  return a * std::log(p) + b * std::log(q) + std::log(n / a / b) -
         log_beta(a, b);
}

inline double log_nbinom_mass(double x, double size, double p, double q) {
  if (!is_count(x)) return -kInf;
  x = std::nearbyint(x);
  if (size == 0 || q == 0) return x == 0 ? 0 : -kInf;
  const double of_size = size * (q < 0.5 ? std::log1p(-q) : std::log(p));
  if (x == 0) return of_size;
  if (x <= 30 && size > 1e-100 && size * q < 1e9 && q > 1e-9) {
    double rising = 1;
    double factorial = 1;
    for (int j = 0; j < x; ++j) {
      rising *= (size + j) * q;
      factorial *= j + 1;
    }
    if (std::isnormal(rising / factorial))
      return of_size + std::log(rising / factorial);
  }
  if (x <= kModerate)
    return of_size + x * std::log(q) - std::log(x) - log_beta(size, x);
  return log_trials_mass(size, x, p, q) + std::log(size / (size + x));
}
inline double log_dnbinom(double x, double size, double prob) {
  if (std::isnan(x) || !(size >= 0 && prob > 0 && prob <= 1)) return kNaN;
  expect_in_range(size < kInf, "`dnbinom()` met an infinite size.");
  return log_nbinom_mass(x, size, prob, 1 - prob);
}
inline double log_dnbinom_mu(double x, double size, double mu) {
  if (std::isnan(x) || !(size >= 0 && mu >= 0)) return kNaN;
  if (std::isinf(size)) return log_dpois(x, mu, kNaN);
  if (std::isinf(mu)) return x == 0 && size == 0 ? 0 : -kInf;
  return log_nbinom_mass(x, size, size / (size + mu), mu / (size + mu));
}

inline double log_dgeom(double x, double prob) {
  if (std::isnan(x) || !(prob > 0 && prob <= 1)) return kNaN;
  if (!is_count(x)) return -kInf;
  x = std::nearbyint(x);
  return std::log(prob) + (x == 0 ? 0 : x * std::log1p(-prob));
}

inline double log_dhyper(double x, double white, double black, double drawn) {
  if (any_nan(x, white, black, drawn) || !is_count(white) || !is_count(black) ||
      !is_count(drawn) || drawn > white + black)
    return kNaN;
  if (!is_count(x)) return -kInf;
  expect(white + black < 1e5, "`dhyper()` met a huge urn.");
  return log_choose(white, x) + log_choose(black, drawn - x) -
         log_choose(white + black, drawn);
}

inline double log_dlogis(double x, double location, double scale) {
  const double z = std::abs(logistic_score(x, location, scale));
  return -z - std::log(scale * square(1 + std::exp(-z)));
}

inline double log_dweibull(double x, double shape, double scale) {
  if (std::isnan(x) || !(shape > 0 && scale > 0)) return kNaN;
  if (x < 0 || std::isinf(x)) return -kInf;
  if (x == 0 && shape < 1) return kInf;
  const double rise = std::pow(x / scale, shape - 1);
  return std::log(shape * rise / scale) - rise * (x / scale);
}

inline double log_df(double x, double df1, double df2) {
  if (std::isnan(x) || !(df1 > 0 && df2 > 0)) return kNaN;
  if (x < 0) return -kInf;
  if (x == 0) return df1 == 2 ? 0 : point_mass(df1 < 2);
  const double total = df1 * x + df2;
  expect_in_range(total < kInf, "`df()` met an infinite value.");
  return log_trials_mass(0.5 * df1, 0.5 * df2, df1 * x / total, df2 / total) +
         std::log(0.5 * df1 * df2 / (df1 + df2) / x);
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_DENSITIES_H_
