#ifndef MIXWELL_KERNELS_MULTILEVEL_PILOT_H_
#define MIXWELL_KERNELS_MULTILEVEL_PILOT_H_

#include <mixwell/kernels/multilevel_glm.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mixwell {

// A short run, before the chains start, that fits their working model. Each
// row's slope and curvature are averaged over the posterior, as in a Gaussian
// variational approximation (Opper and Archambeau 2009). An expansion at the
// mode would be biased wherever the levels have little data.
class MultilevelPilot : public MultilevelGlm {
 public:
  // `start` has the coefficients and the family's columns.
  MultilevelPilot(const MultilevelModel& model, WorkingModel& working,
                  const std::vector<double>& start)
      : MultilevelGlm(model, working, start),
        working_(working),
        mean_eta_(state_.eta.size()),
        mean_slope_(mean_eta_),
        mean_curvature_(mean_eta_) {}

  // Returns where it ended, effects included, or nothing if the effects fit the
  // data exactly. `poll` is called between sweeps.
  std::vector<double> run(void (*poll)()) {
    // Its draws decide no posterior, so they need not follow the user's seed.
    Stream stream(Generator(1));
    read(centre_);
    disperse_covariances(stream);
    double best = -kInf;
    for (int k = 0, idle = 0; k < kMostClimbs && idle < kIdleClimbs; ++k) {
      const double value = refit(1, kClimbingStep);
      idle = value > best + 1 ? 0 : idle + 1;
      best = std::max(best, value);
      sweep(stream, Clock{1, kMostClimbs});
      if (noise_vanishes()) return {};
      poll();
    }
    const auto averaged = static_cast<int>(
        std::clamp<std::size_t>(400000 / model_.x().rows, 100, 400));
    for (int k = 0; k < averaged; ++k) {
      refit(2.0 / (k + 2), k < averaged / 8 ? kClimbingStep : kLongestStep);
      sweep(stream, Clock{k + 1, averaged});
      if (noise_vanishes()) return {};
      poll();
    }
    std::vector<double> end(head_ + state_.width(true));
    write(end.data(), true);
    return end;
  }

 private:
  static constexpr int kMostClimbs = 200;
  // The climb ends after this many sweeps without a rise.
  static constexpr int kIdleClimbs = 8;
  // How far a working response may lie from its linear predictor, in units of
  // the noise.
  static constexpr double kClimbingStep = 2;
  static constexpr double kLongestStep = 50;

  // Gives the present rows a `share` in the averages. Returns their likelihood.
  double refit(double share, double step) {
    const double variance = noise() * noise();
    const double reach = step * noise();
    const auto blend = [=](double& mean, double value) {
      return mean += share * (value - mean);
    };
    state_.forget_eta();
    const double value =
        log_likelihood([&](std::size_t first, std::size_t count) {
          const double* slopes = likelihood_->slope();
          const double* curvatures = likelihood_->curvature(0, 0);
          for (std::size_t i = 0, row = first; i < count; ++i, ++row) {
            const double eta = blend(mean_eta_[row], state_.eta[row]);
            const double slope = blend(mean_slope_[row], variance * slopes[i]);
            const double weight =
                std::max(blend(mean_curvature_[row], variance * curvatures[i]),
                         std::abs(slope) / reach);
            working_.weight[row] = weight;
            working_.y[row] = weight > 0 ? eta + slope / weight : eta;
          }
        });
    working_.summarise(model_);
    return value;
  }

  WorkingModel& working_;
  Buffer mean_eta_, mean_slope_, mean_curvature_;
};

}  // namespace mixwell

#endif
