#ifndef MIXWELL_USER_TARGET_H_
#define MIXWELL_USER_TARGET_H_

#include <mixwell/maths/constants.h>
#include <mixwell/require.h>
#include <mixwell/run/archive.h>
#include <mixwell/user/function.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace mixwell {

struct Bounds {
  std::vector<double> lower;
  std::vector<double> upper;

  bool any() const {
    const auto finite = [](double bound) { return std::isfinite(bound); };
    return std::any_of(lower.begin(), lower.end(), finite) ||
           std::any_of(upper.begin(), upper.end(), finite);
  }
};

// The user's log density as a function of one block, with the rules for values
// that are not finite.
class Target {
 public:
  // `block` lies within the input of `density`.
  Target(std::unique_ptr<Function> density, double* block, Bounds bounds)
      : density_(std::move(density)),
        block_(block),
        bounds_(std::move(bounds)) {}

  double* block() { return block_; }
  std::size_t size() const { return bounds_.lower.size(); }
  const Bounds& bounds() const { return bounds_; }

  // At a state that the chain is in.
  double at_state(Stream& stream) {
    const double value = *(*density_)(stream);
    require(std::isfinite(value),
            "The log density is not finite at the chain's current state.");
    return value;
  }

  // At a candidate that has been written to the block. The density is never
  // called outside the bounds.
  double at_candidate(Stream& stream) {
    for (std::size_t j = 0; j < size(); ++j) {
      if (!(block_[j] >= bounds_.lower[j] && block_[j] <= bounds_.upper[j] &&
            std::isfinite(block_[j])))
        return -kInf;
    }
    const double value = *(*density_)(stream);
    if (value < kInf) return value;
    require(std::isnan(value),
            "The log density is +Inf at a proposal, so it cannot be compared "
            "with other points.");
    undefined_ += 1;
    return -kInf;
  }

  void exchange(Archive& archive) { archive.number("undefined", undefined_); }

 private:
  std::unique_ptr<Function> density_;
  double* block_;
  Bounds bounds_;
  double undefined_ = 0;  // How many candidates gave NaN.
};

}  // namespace mixwell

#endif  // MIXWELL_USER_TARGET_H_
