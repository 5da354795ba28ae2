#ifndef MIXWELL_EXPR_FAULT_H_
#define MIXWELL_EXPR_FAULT_H_

#include <stdexcept>

namespace mixwell::expr {

// A program has met a value with which the evaluator cannot do as R would.
struct Fault : std::runtime_error {
  Fault(const char* complaint, bool rejects)
      : std::runtime_error(complaint), may_reject(rejects) {}

  // Whether a sampler that cannot turn to R may reject the point, and warn.
  bool may_reject;
};

inline void expect(bool holds, const char* complaint) {
  if (!holds) throw Fault(complaint, false);
}

inline void expect_as_r_does(bool holds, const char* complaint) {
  if (!holds) throw Fault(complaint, true);
}

// For what only an extreme number, or a chance of rounding, can bring about.
inline void expect_in_range(bool holds, const char* complaint) {
  expect_as_r_does(holds, complaint);
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_FAULT_H_
