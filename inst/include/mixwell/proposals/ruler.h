#ifndef MIXWELL_PROPOSALS_RULER_H_
#define MIXWELL_PROPOSALS_RULER_H_

#include <mixwell/maths/constants.h>

#include <cmath>

namespace mixwell {

enum class Scale { kFree, kPlain };

// The scale that one coordinate moves on. The plain scale is the user's. The
// free scale has no bounds: it is the log of the distance from one bound, or
// the logit between two. Only steps are taken on it, never positions, so
// distant bounds cost the coordinate none of its precision.
class Ruler {
 public:
  Ruler(Scale scale, double lower, double upper)
      : lower_(-unless_far(-lower)),
        upper_(unless_far(upper)),
        plain_(scale == Scale::kPlain ||
               (std::isinf(lower_) && std::isinf(upper_))) {}

  bool is_plain() const { return plain_; }

  // The derivative of x on this scale.
  double slope(double x) const {
    if (plain_) return 1;
    if (std::isinf(upper_)) return x - lower_;
    return std::isinf(lower_) ? upper_ - x
                              : (x - lower_) / (upper_ - lower_) * (upper_ - x);
  }

  // Where a step takes x; NaN if that is on or past a bound. The log of the
  // ratio of the slopes there and here is added to `log_jacobian`.
  double move(double x, double step, double& log_jacobian) const {
    double to = 0;
    if (plain_) {
      to = x + step;
    } else if (std::isinf(lower_) || std::isinf(upper_)) {
      const double bound = std::isinf(upper_) ? lower_ : upper_;
      to = step > -1 ? x + (x - bound) * std::expm1(step)
                     : bound + (x - bound) * std::exp(step);
      log_jacobian += step;
    } else {
      to = move_between(x, step, log_jacobian);
    }
    return to > lower_ && to < upper_ ? to : kNaN;
  }

 private:
  static constexpr double kFar = 1e300;

  static double unless_far(double bound) {
    if (bound < kFar) return bound;
    return kInf;
  }

  double move_between(double x, double step, double& log_jacobian) const {
    const double below = x - lower_;
    const double above = upper_ - x;
    const double width = upper_ - lower_;
    const double growth = std::exp(step);
    const double norm = below / width * growth + above / width;
    log_jacobian += step - 2 * std::log(norm);
    if (std::abs(step) < 1)
      return x + below / width * above * std::expm1(step) / norm;
    return below * growth < above ? lower_ + below * growth / norm
                                  : upper_ - above / norm;
  }

  double lower_;
  double upper_;
  bool plain_;
};

}  // namespace mixwell

#endif  // MIXWELL_PROPOSALS_RULER_H_
