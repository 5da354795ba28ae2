#ifndef MIXWELL_NUTS_GRADIENT_H_
#define MIXWELL_NUTS_GRADIENT_H_

#include <mixwell/expr/fault.h>
#include <mixwell/maths/constants.h>
#include <mixwell/user/function.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

namespace mixwell {

// The two sources of a Function that gives a log density and then its gradient.

class GivenGradient : public Function {
 public:
  GivenGradient(std::unique_ptr<Function> density,
                std::unique_ptr<Function> gradient, std::size_t size)
      : density_(std::move(density)),
        gradient_(std::move(gradient)),
        result_(1 + size) {}

  const double* operator()(Stream& stream) override {
    result_[0] = *(*density_)(stream);
    if (std::isfinite(result_[0]))
      std::copy_n((*gradient_)(stream), result_.size() - 1, result_.data() + 1);
    return result_.data();
  }

 private:
  std::unique_ptr<Function> density_;
  std::unique_ptr<Function> gradient_;
  Buffer result_;
};

// A trajectory that diverges reaches points where a matrix is singular or a
// shape is extreme, and a derived gradient has no R to fall back on. The
// density is NaN there.
class DerivedGradient : public Function {
 public:
  DerivedGradient(std::unique_ptr<Function> program, std::size_t size)
      : program_(std::move(program)), undefined_(1 + size, kNaN) {}

  const double* operator()(Stream& stream) override {
    try {
      return (*program_)(stream);
    } catch (const expr::Fault& fault) {
      if (!fault.may_reject) throw;
      return undefined_.data();
    }
  }

 private:
  std::unique_ptr<Function> program_;
  Buffer undefined_;
};

}  // namespace mixwell

#endif
