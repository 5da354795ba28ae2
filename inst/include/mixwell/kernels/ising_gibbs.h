#ifndef MIXWELL_KERNELS_ISING_GIBBS_H_
#define MIXWELL_KERNELS_ISING_GIBBS_H_

#include <mixwell/run/kernel.h>
#include <mixwell/run/scan.h>
#include <mixwell/simd/ops.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace mixwell {

// A periodic square lattice, at least two sites wide, with probability
// proportional to exp(beta (sum of s_i s_j over bonds + field sum of s_i)).
struct Ising {
  std::size_t size;
  double beta;
  double field;
};

// Heat-bath updates. A site holds 1 for spin up and 0 for spin down.
class IsingGibbs : public Kernel {
 public:
  IsingGibbs(const simd::Ops& ops, const Ising& model, const ScanRule& rule)
      : ops_(ops),
        model_(model),
        sites_(model.size * model.size),
        scan_(rule, sites_),
        up_(sites_),
        bits_(round_up(model.size / 2 + 1, Stream::kLanes)) {
    for (std::size_t k = 0; k < threshold_.size(); ++k) {
      const double pull =
          model.beta * (2 * static_cast<double>(k) - 4 + model.field);
      threshold_[k] =
          static_cast<std::uint64_t>(0x1p63 / (1 + std::exp(-2 * pull)));
    }
  }

  std::size_t width() const override { return 2; }

  void start(const std::vector<double>& init, Stream& stream) override {
    if (!init.empty()) require_start(init, sites_);
    for (std::size_t i = 0; i < sites_; ++i)
      up_[i] = (init.empty() ? stream.uniform() - 0.5 : init[i]) > 0 ? 1 : 0;
    count_totals();
  }

  void step(Stream& stream, const Clock& /*clock*/) override {
    if (scan_.is_plain_sweep()) {
      // In checkerboard order no update waits for the one before it.
      for (std::size_t colour = 0; colour < 2; ++colour) {
        for (std::size_t line = 0; line < model_.size; ++line)
          update_line(stream, line, (line + colour) % 2);
      }
    } else {
      scan_.iterate(stream, [&](std::size_t site) {
        update(line_at(site / model_.size), site % model_.size, stream.bits(),
               totals_);
      });
    }
  }

  void record(double* row) override {
    const auto sites = static_cast<double>(sites_);
    const double magnetization = static_cast<double>(totals_.spins) / sites;
    row[0] = -static_cast<double>(totals_.bonds) / sites -
             model_.field * magnetization;
    row[1] = magnetization;
  }

  void exchange(Archive& archive) override {
    archive.bytes("up", up_);
    for (const std::uint8_t site : up_) {
      if (site > 1) Archive::reject("up");
    }
    scan_.exchange(archive);
    count_totals();
  }

 private:
  struct Totals {
    std::int64_t spins = 0;
    std::int64_t bonds = 0;
  };

  struct Line {
    std::uint8_t* sites;
    const std::uint8_t* before;
    const std::uint8_t* after;
    std::size_t last;

    int neighbours_up(std::size_t i) const {
      return before[i] + after[i] + sites[i == 0 ? last : i - 1] +
             sites[i == last ? 0 : i + 1];
    }
  };

  Line line_at(std::size_t k) {
    const std::size_t size = model_.size;
    return {&up_[k * size], &up_[(k == 0 ? size - 1 : k - 1) * size],
            &up_[(k + 1 == size ? 0 : k + 1) * size], size - 1};
  }

  void update(const Line& line, std::size_t i, std::uint64_t bits,
              Totals& totals) const {
    const int neighbours = line.neighbours_up(i);
    const int up = (bits >> 1) < threshold_[neighbours] ? 1 : 0;
    const std::int64_t change = std::int64_t{2} * (up - line.sites[i]);
    line.sites[i] = static_cast<std::uint8_t>(up);
    totals.spins += change;
    totals.bonds += change * (2 * neighbours - 4);
  }

  // Every second site of a line.
  void update_line(Stream& stream, std::size_t k, std::size_t first) {
    ops_.fill_bits(stream, bits_.size(), bits_.data());
    const std::uint64_t* bits = bits_.data();
    const Line line = line_at(k);
    Totals totals = totals_;
    for (std::size_t i = first; i <= line.last; i += 2)
      update(line, i, *bits++, totals);
    totals_ = totals;
  }

  void count_totals() {
    totals_ = {};
    for (std::size_t k = 0; k < model_.size; ++k) {
      const Line line = line_at(k);
      for (std::size_t i = 0; i <= line.last; ++i) {
        const std::int64_t spin = 2 * line.sites[i] - 1;
        totals_.spins += spin;
        totals_.bonds += spin * (line.neighbours_up(i) - 2);
      }
    }
  }

  const simd::Ops& ops_;
  Ising model_;
  std::size_t sites_;
  Scan scan_;
  BufferOf<std::uint8_t> up_;
  BufferOf<std::uint64_t> bits_;
  // 2^63 times the chance of spin up, by the number of neighbours that are up.
  std::array<std::uint64_t, 5> threshold_{};
  Totals totals_;
};

}  // namespace mixwell

#endif  // MIXWELL_KERNELS_ISING_GIBBS_H_
