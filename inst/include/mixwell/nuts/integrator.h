#ifndef MIXWELL_NUTS_INTEGRATOR_H_
#define MIXWELL_NUTS_INTEGRATOR_H_

#include <mixwell/expr/fault.h>
#include <mixwell/nuts/metric.h>
#include <mixwell/random/normal.h>
#include <mixwell/user/target.h>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace mixwell {

// A position, with the log density and its gradient there.
struct Draw {
  explicit Draw(std::size_t size) : position(size), gradient(size) {}

  void take(Target& target, double value) {
    log_density = value;
    std::copy_n(target.block(), position.size(), position.data());
    std::copy_n(target.gradient(), gradient.size(), gradient.data());
  }

  void exchange(Archive& archive) {
    archive.numbers("position", position);
    archive.numbers("gradient", gradient);
    archive.number("log_density", log_density);
  }

  Buffer position;
  Buffer gradient;
  double log_density = 0;
};

// A point of a trajectory, in the coordinates of the metric and measured from
// the draw that the trajectory starts at.
struct Point {
  explicit Point(const Metric& metric) : values(3 * metric.padded_size()) {}

  double* position() { return values.data(); }
  double* momentum() { return values.data() + values.size() / 3; }
  double* force() { return values.data() + values.size() / 3 * 2; }

  Buffer values;
  double log_density = 0;
  double energy = 0;  // +Inf if it is not finite.
};

// Follows Hamilton's equations by leapfrog steps. Each method leaves the target
// at the point that it makes.
class Integrator {
 public:
  Integrator(const simd::Ops& ops, Target& target, Metric& metric)
      : ops_(ops),
        target_(target),
        metric_(metric),
        n_(metric.padded_size()),
        origin_(target.size()),
        back_(metric) {}

  double gradients() const { return gradients_; }

  // Gives a draw a new momentum. In warm-up a wild step is to be expected, so a
  // density that is not finite is not held against the model.
  void launch(const Draw& draw, bool tuning, Point& point, Stream& stream) {
    origin_ = draw.position;
    tuning_ = tuning;
    gradients_ = 0;
    std::fill_n(point.position(), n_, 0);
    std::generate_n(point.momentum(), origin_.size(),
                    [&] { return draw_normal(stream); });
    metric_.pull_back(draw.gradient.data(), point.force());
    point.log_density = draw.log_density;
    measure_energy(point);
  }

  // `to` may be `from`.
  void leapfrog(double step, const Point& from, Point& to, Stream& stream) {
    ops_.kick_and_drift(step, from.values.data(), n_, to.values.data());
    evaluate(to, stream);
    to.energy = kInf;
    if (!std::isfinite(to.log_density)) return;
    metric_.pull_back(target_.gradient(), to.force());
    ops_.axpy(0.5 * step, to.force(), n_, to.momentum());
    measure_energy(to);
  }

  struct Outcome {
    bool is_smooth = true;
    bool is_reversible = true;
  };

  // A step that jolts the energy is taken again in two parts, and then in four.
  // It is reversible only if the way back would be cut into as many (Bou-Rabee,
  // Carpenter, Kleppe and Liu 2025). Warm-up has to see the jolts.
  Outcome advance(double step, const Point& from, Point& to, Stream& stream) {
    Outcome outcome;
    int parts = 1;
    while (jolt(step, parts, from, to, stream) > kJolt && !tuning_) {
      outcome.is_smooth = parts < kMostParts;
      if (!outcome.is_smooth) break;
      parts *= 2;
    }
    if (parts == 1 || to.energy == kInf) return outcome;
    for (int fewer = parts / 2; fewer > 0 && outcome.is_reversible; fewer /= 2)
      outcome.is_reversible = jolt(-step, fewer, to, back_, stream) > kJolt;
    if (outcome.is_reversible) evaluate(to, stream);
    return outcome;
  }

 private:
  static constexpr double kJolt = 5;
  static constexpr int kMostParts = 4;

  // Takes a step in parts, and returns the range of the energy over them.
  double jolt(double step, int parts, const Point& from, Point& to,
              Stream& stream) {
    double least = from.energy;
    double most = from.energy;
    for (int k = 0; k < parts && most < kInf; ++k) {
      leapfrog(step / parts, k == 0 ? from : to, to, stream);
      least = std::min(least, to.energy);
      most = std::max(most, to.energy);
    }
    return most - least;
  }

  void evaluate(Point& point, Stream& stream) {
    metric_.displace(origin_.data(), point.position(), target_.block());
    point.log_density = tuning_ ? forgivingly(stream)
                                : target_.screen(target_.unchecked(stream));
    gradients_ += 1;
  }

  double forgivingly(Stream& stream) {
    try {
      return target_.unchecked(stream);
    } catch (const expr::Fault&) {
      return kNaN;
    }
  }

  void measure_energy(Point& point) const {
    point.energy = 0.5 * ops_.dot(point.momentum(), point.momentum(), n_) -
                   point.log_density;
    if (std::isnan(point.energy)) point.energy = kInf;
  }

  const simd::Ops& ops_;
  Target& target_;
  Metric& metric_;
  std::size_t n_;
  Buffer origin_;
  Point back_;
  double gradients_ = 0;  // Since the launch.
  bool tuning_ = false;
};

}  // namespace mixwell

#endif
