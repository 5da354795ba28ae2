#ifndef MIXWELL_EXPR_ARITHMETIC_H_
#define MIXWELL_EXPR_ARITHMETIC_H_

// R's scalar operators and functions. Every value is a double: a logical is 0
// or 1, and NA of any type is a NaN.

#include <mixwell/expr/fault.h>
#include <mixwell/maths/gamma.h>
#include <mixwell/maths/normal.h>

#include <cmath>

namespace mixwell::expr {

template <class... Values>
bool any_nan(Values... values) {
  return (std::isnan(values) || ...);
}

inline double add(double x, double y) { return x + y; }
inline double subtract(double x, double y) { return x - y; }
inline double times(double x, double y) { return x * y; }
inline double divide(double x, double y) { return x / y; }
inline double negate(double x) { return -x; }
inline double square(double x) { return x * x; }

// It differs from C's for NA, for -0, and for a negative base with infinities.
inline double power(double x, double y) {
  if (x == 1 || y == 0) return 1;
  if (x == 0) return std::pow(0.0, y);
  if (x < 0 && (std::isinf(y) || y != std::floor(y))) return kNaN;
  return x == -kInf && y < 0 ? 0 : std::pow(x, y);
}

// For fractions, the result would hang on how R happens to round.
inline double modulo(double x, double y) {
  if (any_nan(x, y) || y == 0) return kNaN;
  expect(x == std::floor(x) && y == std::floor(y) &&
             std::abs(x) + std::abs(y) < 0x1p52,
         "`%%` or `%/%` met a fraction or a huge number.");
  const double rest = std::fmod(x, y);
  return rest + (rest * y < 0 ? y : 0);
}
inline double quotient(double x, double y) {
  return y == 0 ? x / y : (x - modulo(x, y)) / y;
}

// The result of integer arithmetic, which has no negative zero.
inline double integer(double x) {
  expect(!(std::abs(x) > 2147483647), "Integer arithmetic overflowed.");
  return x + 0.0;
}

inline double truth(bool holds) { return holds ? 1 : 0; }
inline double less(double x, double y) {
  return any_nan(x, y) ? kNaN : truth(x < y);
}
inline double less_equal(double x, double y) {
  return any_nan(x, y) ? kNaN : truth(x <= y);
}
inline double greater(double x, double y) { return less(y, x); }
inline double greater_equal(double x, double y) { return less_equal(y, x); }
inline double equal(double x, double y) {
  return any_nan(x, y) ? kNaN : truth(x == y);
}
inline double unequal(double x, double y) { return 1 - equal(x, y); }
inline double is_false(double x) { return equal(x, 0); }
inline double both(double x, double y) {
  return x == 0 || y == 0 ? 0 : any_nan(x, y) ? kNaN : 1;
}
inline double either(double x, double y) {
  return std::abs(x) > 0 || std::abs(y) > 0 ? 1 : any_nan(x, y) ? kNaN : 0;
}
inline double select(double test, double yes, double no) {
  return test == 0 ? no : std::isnan(test) ? kNaN : yes;
}
inline double is_na(double x) { return truth(std::isnan(x)); }
inline double is_finite(double x) { return truth(std::isfinite(x)); }
inline double is_infinite(double x) { return truth(std::isinf(x)); }
// Whether the right side of `&&`, or of `||`, has to be evaluated.
inline double may_be_true(double x) { return truth(x != 0); }
inline double may_be_false(double x) { return truth(x == 0 || std::isnan(x)); }

inline double smaller(double x, double y) {
  return y < x || std::isnan(y) ? y : x;
}
inline double larger(double x, double y) {
  return y > x || std::isnan(y) ? y : x;
}
inline double sign(double x) { return x > 0 ? 1 : x < 0 ? -1 : x + 0.0; }
inline double round(double x) { return std::nearbyint(x); }
inline double gamma(double x) { return x == 0 ? kNaN : std::tgamma(x); }

#define MIXWELL_FROM_STD(name) \
  inline double name(double x) { return std::name(x); }
MIXWELL_FROM_STD(abs)
MIXWELL_FROM_STD(sqrt)
MIXWELL_FROM_STD(exp)
MIXWELL_FROM_STD(expm1)
MIXWELL_FROM_STD(log)
MIXWELL_FROM_STD(log1p)
MIXWELL_FROM_STD(log2)
MIXWELL_FROM_STD(log10)
MIXWELL_FROM_STD(floor)
MIXWELL_FROM_STD(ceil)
MIXWELL_FROM_STD(trunc)
MIXWELL_FROM_STD(sin)
MIXWELL_FROM_STD(cos)
MIXWELL_FROM_STD(tan)
MIXWELL_FROM_STD(asin)
MIXWELL_FROM_STD(acos)
MIXWELL_FROM_STD(atan)
MIXWELL_FROM_STD(sinh)
MIXWELL_FROM_STD(cosh)
MIXWELL_FROM_STD(tanh)
MIXWELL_FROM_STD(asinh)
MIXWELL_FROM_STD(acosh)
MIXWELL_FROM_STD(atanh)
#undef MIXWELL_FROM_STD
inline double atan2(double y, double x) { return std::atan2(y, x); }

inline double plogis(double x) { return 1 / (1 + std::exp(-x)); }
inline double log_plogis(double x) {
  return x > 0 ? -std::log1p(std::exp(-x)) : x - std::log1p(std::exp(x));
}
inline double qlogis(double p) { return std::log(p / (1 - p)); }

// The standard forms of pnorm() and plogis(), with their rules for the scale.
inline double normal_score(double x, double mean, double sd) {
  if (any_nan(x, mean, sd) || sd < 0 || (std::isinf(x) && x == mean))
    return kNaN;
  const double score = (x - mean) / sd;
  return std::isfinite(score) ? score : x < mean ? -kInf : kInf;
}
inline double logistic_score(double x, double location, double scale) {
  return scale > 0 ? (x - location) / scale : kNaN;
}

// The way back from the standard form of qnorm() or qlogis().
inline double from_score(double score, double location, double scale) {
  if (any_nan(score, location, scale)) return kNaN;
  if (std::isinf(score)) return score;
  return scale < 0 ? kNaN : location + scale * score;
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_ARITHMETIC_H_
