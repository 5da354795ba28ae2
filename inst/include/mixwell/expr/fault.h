#ifndef MIXWELL_EXPR_FAULT_H_
#define MIXWELL_EXPR_FAULT_H_

#include <stdexcept>

namespace mixwell::expr {

// A program has met a value with which the evaluator cannot do as R would.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void expect(bool holds, const char* complaint) {
  if (!holds) throw Fault(complaint);
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_FAULT_H_
