#ifndef MIXWELL_KERNELS_BINARY_KERNEL_H_
#define MIXWELL_KERNELS_BINARY_KERNEL_H_

#include <mixwell/linalg/linear_map.h>
#include <mixwell/models/binary_posterior.h>
#include <mixwell/models/laplace.h>
#include <mixwell/random/normal.h>
#include <mixwell/run/kernel.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace mixwell {

// What the samplers of a binary regression share: a position theta in whitened
// coordinates, how it starts, and how it is reported.
class BinaryKernel : public Kernel {
 public:
  BinaryKernel(const BinaryPosterior& posterior, const Laplace& laplace)
      : posterior_(posterior),
        ops_(*posterior.ops),
        laplace_(laplace),
        size_(posterior.size()),
        theta_(size_),
        coefficients_(
            ops_, size_,
            arma::mat(arma::inv(arma::trimatu(posterior.root))).memptr()) {}

  std::size_t width() const override { return size_; }

  void start(const std::vector<double>& init, Stream& stream) override {
    arma::vec theta(size_);
    if (init.empty()) {
      theta.imbue([&] { return kDispersion * draw_normal(stream); });
      theta = laplace_.centre + laplace_.scale * theta;
    } else {
      require_start(init, size_);
      theta = posterior_.root * arma::vec(init);
    }
    require(arma::norm(theta) < 1e100,
            "The start is too far out for the likelihood to be computed.");
    std::copy(theta.begin(), theta.end(), theta_.begin());
  }

  void record(double* row) override {
    std::copy_n(coefficients_(theta_.data()), size_, row);
  }
  void exchange(Archive& archive) override { archive.numbers("theta", theta_); }

 protected:
  const BinaryPosterior& posterior_;
  const simd::Ops& ops_;
  const Laplace& laplace_;
  std::size_t size_;
  Buffer theta_;

 private:
  static constexpr double kDispersion = 2;

  LinearMap coefficients_;
};

}  // namespace mixwell

#endif  // MIXWELL_KERNELS_BINARY_KERNEL_H_
