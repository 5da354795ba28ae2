#ifndef MIXWELL_EXPR_CHECKS_H_
#define MIXWELL_EXPR_CHECKS_H_

// Operations that stop a program where it could not go on as R would. Each
// passes if its first argument is 1.

#include <mixwell/expr/arithmetic.h>

#include <cmath>

namespace mixwell::expr {

inline double ensure_decided(double condition) {
  expect_as_r_does(!std::isnan(condition), "A condition is NA.");
  return 1;
}

inline double ensure_allowed(double holds) {
  expect_as_r_does(std::abs(holds) > 0,
                   "The function reached a `stop()`, or its like.");
  return 1;
}

inline double ensure_definite(double root) {
  expect_as_r_does(!std::isnan(root),
                   "`chol()` met a matrix that is not positive definite.");
  return 1;
}

inline double ensure_regular(double holds) {
  expect_as_r_does(std::abs(holds) > 0,
                   "A matrix that is solved is singular, or nearly so.");
  return 1;
}

inline double ensure_usual(double holds) {
  expect(std::abs(holds) > 0,
         "The function reached a message, a warning, or a rare case of one of "
         "R's functions.");
  return 1;
}

inline double ensure_length(double holds) {
  expect(std::abs(holds) > 0,
         "A length that depends on the parameters is NA, too large, or not the "
         "one that is needed.");
  return 1;
}

inline double ensure_integer(double x) {
  expect_in_range(!(std::abs(x) > 2147483647),
                  "Integer arithmetic overflowed.");
  return 1;
}

// An index may be NA, or pass the end, only if the extent is infinite.
inline double ensure_index(double index, double extent) {
  expect(extent < kInf ? index >= 1 && index < extent + 1 : !(index < 1),
         "An index that depends on the parameters is out of range, zero, "
         "negative or NA.");
  return 1;
}

inline double ensure_set(double x) {
  expect(!is_na_itself(x), "A loop did not set the end of a growing vector.");
  return 1;
}

inline double ensure_untied(double holds) {
  expect_in_range(holds != 0,
                  "A comparison hangs on the last digits of a number.");
  return 1;
}

// Whether R would surely order two numbers as they are, though their last
// digits are not R's. Equal ones may be trusted if they were rounded alike, or
// have so few digits that they were not rounded at all.
inline double is_untied(double x, double y, double rounded_alike) {
  if (x != y) return truth(!(std::abs(x - y) < 1e-13 * std::abs(x)));
  return truth(rounded_alike != 0 || 0x1p20 * x == std::floor(0x1p20 * x));
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_CHECKS_H_
