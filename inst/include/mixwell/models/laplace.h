#ifndef MIXWELL_MODELS_LAPLACE_H_
#define MIXWELL_MODELS_LAPLACE_H_

#include <mixwell/linalg/armadillo.h>
#include <mixwell/models/binary_posterior.h>
#include <mixwell/require.h>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace mixwell {

// A normal approximation: theta = centre + scale q, for a standard normal q.
struct Laplace {
  arma::vec centre;
  arma::mat scale;
};

struct ModeSearch {
  Laplace laplace;
  // Whether the search proved that a mode exists, and so that the data are not
  // separated along any direction in which the prior is flat.
  bool proper = false;
};

// Along a separating direction v every row has x'v >= 0, so the gradient g and
// the Hessian H at any point obey v'Hv <= c max|x| g'v. Here c bounds a row's
// curvature over its slope: 1 for logit, 1 + |eta| for probit. A small gradient
// beside a well-curved H therefore rules separation out.
inline bool rules_out_separation(const BinaryPosterior& posterior,
                                 const arma::vec& theta,
                                 const arma::vec& gradient,
                                 double least_curvature) {
  // No whitened row is longer than one over the root of its weight.
  double lightest = 1;
  for (const double weight : posterior.rows.weight) {
    if (weight > 0) lightest = std::min(lightest, weight);
  }
  Buffer eta(Tiles::kGroupRows);
  double furthest = 0;
  for (std::size_t t = 0; t < posterior.rows.count; t += Tiles::kGroup) {
    posterior.ops->predict(posterior.rows, t, theta.memptr(), eta.data());
    for (const double value : eta)
      furthest = std::max(furthest, std::abs(value));
  }
  const double slack = arma::norm(gradient) + 1e-11;
  return least_curvature > 2 * (1 + furthest) * slack / std::sqrt(lightest);
}

// Newton's method with step halving. `poll` is called between passes.
class ModeFinder {
 public:
  ModeFinder(const BinaryPosterior& posterior, void (*poll)())
      : posterior_(posterior),
        poll_(poll),
        density_(posterior),
        curvature_(posterior.rows.count * Tiles::kRows),
        prior_precision_(posterior.prior_root.t() * posterior.prior_root),
        theta_(posterior.prior_root.t() * posterior.prior_target),
        gradient_(posterior.size()) {}

  ModeSearch run() {
    value_ = density_(theta_.memptr(), gradient_.memptr(), curvature_.data());
    require(std::isfinite(value_),
            "The log posterior overflows: the offset or the prior mean is too "
            "large.");
    for (int iteration = 0; iteration < 200; ++iteration) {
      const arma::mat scale = inverse_root(hessian());
      const arma::vec whitened = scale.t() * gradient_;
      const double gap = arma::dot(whitened, whitened);
      if (!climb(scale * whitened, gap) || gap < 1e-8) break;
    }
    const arma::mat curvature = hessian();
    arma::vec values;
    const bool proper =
        arma::eig_sym(values, curvature) &&
        rules_out_separation(posterior_, theta_, gradient_, values.min());
    return {{theta_, inverse_root(curvature)}, proper};
  }

 private:
  arma::mat hessian() const {
    arma::mat upper = prior_precision_;
    for (std::size_t t = 0; t < posterior_.rows.count; t += Tiles::kGroup) {
      posterior_.ops->add_gram(posterior_.rows, t,
                               &curvature_[t * Tiles::kRows], upper.memptr());
      poll_();
    }
    return arma::symmatu(upper);
  }

  // S with S S' = H^-1, after the least ridge that lets H be factored.
  static arma::mat inverse_root(const arma::mat& hessian) {
    const arma::mat identity = arma::eye(arma::size(hessian));
    arma::mat root;
    double ridge = 1e-24;
    while (!arma::chol(root, hessian + ridge * identity)) {
      ridge *= 100;
      require(ridge < 1e10,
              "The curvature of the log posterior is not finite.");
    }
    return arma::inv(arma::trimatu(root));
  }

  // `gap` is the slope along the whole step. False if no fraction of it rises.
  bool climb(const arma::vec& step, double gap) {
    const double rounding = 1e-13 * (1 + std::abs(value_));
    for (int halvings = 0; halvings < 100; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      const arma::vec next = theta_ + length * step;
      const double value =
          density_(next.memptr(), gradient_.memptr(), curvature_.data());
      poll_();
      if (value >= value_ + 1e-4 * length * gap - rounding) {
        theta_ = next;
        value_ = value;
        return true;
      }
    }
    density_(theta_.memptr(), gradient_.memptr(), curvature_.data());
    return false;
  }

  const BinaryPosterior& posterior_;
  void (*poll_)();
  BinaryDensity density_;
  Buffer curvature_;
  arma::mat prior_precision_;
  arma::vec theta_;
  arma::vec gradient_;
  double value_ = 0;
};

}  // namespace mixwell

#endif  // MIXWELL_MODELS_LAPLACE_H_
