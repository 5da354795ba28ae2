#ifndef MIXWELL_MODELS_BINARY_POSTERIOR_H_
#define MIXWELL_MODELS_BINARY_POSTERIOR_H_

#include <mixwell/buffer.h>
#include <mixwell/linalg/armadillo.h>
#include <mixwell/linalg/linear_map.h>
#include <mixwell/linalg/tiles.h>
#include <mixwell/simd/ops.h>

#include <algorithm>
#include <cstddef>

namespace mixwell {

// The posterior of a probit or logistic regression, shared by all its chains.
// It is held in the coordinates theta = R beta, where R'R = X'WX + the prior
// precision, so the scales and collinearity of the columns no longer matter.
struct BinaryPosterior {
  const simd::Ops* ops;
  simd::LikelihoodPass pass;
  // X R^-1 and the offset, with the rows of failures negated.
  Tiles rows;
  arma::mat root;  // R
  // The log prior is -|prior_root theta - prior_target|^2 / 2. It is square,
  // with rows of zeros for what is flat.
  arma::mat prior_root;
  arma::vec prior_target;

  std::size_t size() const { return rows.columns; }
};

// The log posterior and its gradient, with one chain's working memory.
class BinaryDensity {
 public:
  explicit BinaryDensity(const BinaryPosterior& posterior)
      : posterior_(posterior),
        flat_(posterior.prior_root.is_zero()),
        prior_(*posterior.ops, posterior.size(), posterior.prior_root.memptr()),
        prior_transposed_(*posterior.ops, posterior.size(),
                          arma::mat(posterior.prior_root.t()).memptr()),
        miss_(posterior.size()),
        work_(simd::kWidest * posterior.size()) {}

  // `curvature`, unless null, receives a value for each row.
  double operator()(const double* theta, double* gradient,
                    double* curvature = nullptr) {
    const double log_likelihood = posterior_.pass(
        posterior_.rows, theta, gradient, curvature, work_.data());
    if (flat_) return log_likelihood;
    const std::size_t p = miss_.size();
    const double* image = prior_(theta);
    for (std::size_t j = 0; j < p; ++j)
      miss_[j] = image[j] - posterior_.prior_target[j];
    posterior_.ops->axpy(-1, prior_transposed_(miss_.data()), p, gradient);
    return log_likelihood -
           0.5 * posterior_.ops->dot(miss_.data(), miss_.data(), p);
  }

 private:
  const BinaryPosterior& posterior_;
  bool flat_;
  LinearMap prior_;
  LinearMap prior_transposed_;
  Buffer miss_;
  Buffer work_;
};

}  // namespace mixwell

#endif  // MIXWELL_MODELS_BINARY_POSTERIOR_H_
