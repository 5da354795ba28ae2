#ifndef MIXWELL_PROPOSALS_BOUNDED_WALK_H_
#define MIXWELL_PROPOSALS_BOUNDED_WALK_H_

#include <mixwell/proposals/adaptive_walk.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace mixwell {

// The adaptive proposal where there are bounds: a mixture of two walks. The one
// on the free scale suits a density that is skewed or piled up at a bound. The
// one on the plain scale suits a straight ridge, which the free scale bends.
//
// They take the windows of the warm-up in turn. In its last stage they
// alternate, and the one that jumps further gets the larger share afterwards.
class BoundedWalk final : public Proposal {
 public:
  BoundedWalk(const simd::Ops& ops, const Bounds& bounds)
      : walks_{AdaptiveWalk(ops, bounds, Scale::kFree),
               AdaptiveWalk(ops, bounds, Scale::kPlain)},
        jump_(bounds.lower.size()),
        travel_{jump_, jump_} {}

  bool adapts() const override { return true; }

  void start(const double* from) override {
    for (AdaptiveWalk& each : walks_) each.start(from);
  }

  void propose(const double* from, double* to, Stream& stream) override {
    if (is_frozen()) {
      active_ = stream.uniform() < plain_share_ ? kPlain : kFree;
      walk().propose(from, to, stream);
      return;
    }
    walk().propose(from, to, stream);
    for (std::size_t j = 0; j < jump_.size(); ++j) jump_[j] = to[j] - from[j];
  }

  double log_correction(Stream& stream) override {
    return walk().log_correction(stream);
  }

  bool prepare(Target& target, double log_density, Stream& stream,
               const Clock& clock) override {
    const bool was_between = walk().is_between_windows();
    const bool used = walk().prepare(target, log_density, stream, clock);
    if (walk().is_joint()) {
      swap_walks();
      walk().freeze();
    } else if (!was_between && walk().is_between_windows()) {
      swap_walks();
    }
    return used;
  }

  void learn(double chance, bool accepted) override {
    walk().learn(chance, accepted);
    if (!walk().is_joint() || chance == 0) return;
    for (std::size_t j = 0; j < jump_.size(); ++j)
      travel_[active_][j] += chance * jump_[j] * jump_[j];
  }

  void freeze() override {
    if (is_frozen()) return;
    for (AdaptiveWalk& each : walks_) each.freeze();
    const double odds = std::pow(merit(kPlain) / merit(kFree), 2);
    plain_share_ =
        odds > 0 ? std::clamp(1 / (1 + 1 / odds), kLeast, kMost) : kLeast;
  }

  void exchange(Archive& archive) override {
    archive.indices("active", &active_, 1, walks_.size());
    archive.number("plain_share", plain_share_);
    archive.numbers("free_travel", travel_[kFree]);
    archive.numbers("plain_travel", travel_[kPlain]);
    archive.section("free", walks_[kFree]);
    archive.section("plain", walks_[kPlain]);
  }

 private:
  static constexpr std::size_t kFree = 0;
  static constexpr std::size_t kPlain = 1;
  // Limits on the plain walk's share. Jumps do not show how much the free walk
  // is needed close to a bound.
  static constexpr double kLeast = 0.1;
  static constexpr double kMost = 0.7;

  AdaptiveWalk& walk() { return walks_[active_]; }
  void swap_walks() { active_ = active_ == kFree ? kPlain : kFree; }
  bool is_frozen() const { return plain_share_ > 0; }

  // A walk's part of the squared jumps, in the coordinate where that is least.
  double merit(std::size_t which) const {
    double least = 1;
    for (std::size_t j = 0; j < jump_.size(); ++j) {
      const double both = travel_[kFree][j] + travel_[kPlain][j];
      least = std::min(least, both > 0 ? travel_[which][j] / both : 0);
    }
    return least;
  }

  std::array<AdaptiveWalk, 2> walks_;
  Buffer jump_;
  std::array<Buffer, 2> travel_;  // Sums of expected squared jumps.
  std::size_t active_ = kFree;
  double plain_share_ = 0;  // Zero until warm-up ends.
};

}  // namespace mixwell

#endif  // MIXWELL_PROPOSALS_BOUNDED_WALK_H_
