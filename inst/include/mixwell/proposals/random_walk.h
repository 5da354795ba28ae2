#ifndef MIXWELL_PROPOSALS_RANDOM_WALK_H_
#define MIXWELL_PROPOSALS_RANDOM_WALK_H_

#include <mixwell/linalg/linear_map.h>
#include <mixwell/proposals/proposal.h>
#include <mixwell/random/normal.h>

#include <cstddef>
#include <utility>
#include <vector>

namespace mixwell {

class UniformWalk : public Proposal {
 public:
  explicit UniformWalk(std::vector<double> half_width)
      : half_width_(std::move(half_width)) {}

  void propose(const double* from, double* to, Stream& stream) override {
    for (std::size_t j = 0; j < half_width_.size(); ++j)
      to[j] = from[j] + half_width_[j] * (2 * stream.uniform() - 1);
  }

 private:
  std::vector<double> half_width_;
};

class NormalWalk : public Proposal {
 public:
  explicit NormalWalk(std::vector<double> sd) : sd_(std::move(sd)) {}

  void propose(const double* from, double* to, Stream& stream) override {
    for (std::size_t j = 0; j < sd_.size(); ++j)
      to[j] = from[j] + sd_[j] * draw_normal(stream);
  }

 private:
  std::vector<double> sd_;
};

// Steps by `root` times a standard normal vector.
class CorrelatedWalk : public Proposal {
 public:
  CorrelatedWalk(const simd::Ops& ops, std::size_t size, const double* root)
      : root_(ops, size, root), normal_(size) {}

  void propose(const double* from, double* to, Stream& stream) override {
    for (double& z : normal_) z = draw_normal(stream);
    const double* shift = root_(normal_.data());
    for (std::size_t j = 0; j < normal_.size(); ++j) to[j] = from[j] + shift[j];
  }

 private:
  LinearMap root_;
  Buffer normal_;
};

}  // namespace mixwell

#endif  // MIXWELL_PROPOSALS_RANDOM_WALK_H_
