#ifndef MIXWELL_RUN_CHAIN_H_
#define MIXWELL_RUN_CHAIN_H_

#include <mixwell/buffer.h>
#include <mixwell/random/stream.h>
#include <mixwell/run/kernel.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace mixwell {

struct Plan {
  std::int64_t warmup;
  std::int64_t draws;
  std::int64_t thin;

  std::int64_t iterations() const { return warmup + draws * thin; }
};

// A kernel, its stream, and the matrix that its kept draws go to.
class alignas(kCacheLine) Chain {
 public:
  // `draws` has plan.draws rows and is in column order.
  Chain(std::unique_ptr<Kernel> kernel, const Generator& origin,
        const Plan& plan, double* draws)
      : stream_(origin),
        kernel_(std::move(kernel)),
        plan_(plan),
        draws_(draws),
        width_(kernel_->width()),
        most_staged_(
            std::clamp<std::size_t>(kStagedValues / (width_ + 1), 8, 64)),
        staged_(most_staged_ * width_) {}

  void start(const std::vector<double>& init) { kernel_->start(init, stream_); }

  void exchange(Archive& archive) {
    archive.indices("iteration", &iteration_, 1,
                    std::size_t{1} << (sizeof(std::size_t) > 4 ? 53 : 31));
    archive.words("stream", stream_.words());
    archive.words("lanes", stream_.lanes());
    if (stream_.words() == Generator::Words{}) Archive::reject("stream");
    kernel_->exchange(archive);
  }

  // Runs up to `count` more iterations.
  void advance(std::int64_t count) {
    const std::int64_t last = std::min(iteration_ + count, plan_.iterations());
    std::int64_t next_kept = plan_.warmup + (rows() + 1) * plan_.thin;
    kernel_->resume();
    try {
      while (iteration_ < last) {
        kernel_->step(stream_, Clock{iteration_ + 1, plan_.warmup});
        if (++iteration_ < next_kept) continue;
        kernel_->record(staged_.data() + staged_rows_ * width_);
        next_kept += plan_.thin;
        if (++staged_rows_ == most_staged_) flush();
      }
      kernel_->pause();
    } catch (...) {
      flush();
      throw;
    }
    flush();
  }

  std::int64_t iteration() const { return iteration_; }
  std::int64_t rows() const {
    return std::clamp<std::int64_t>((iteration_ - plan_.warmup) / plan_.thin, 0,
                                    plan_.draws);
  }
  bool finished() const { return iteration_ >= plan_.iterations(); }
  const Kernel& kernel() const { return *kernel_; }

 private:
  // Rows wait here and go out together, so that each column of the output is
  // written in whole cache lines.
  static constexpr std::size_t kStagedValues = 1 << 16;

  void flush() {
    const std::size_t first = static_cast<std::size_t>(rows()) - staged_rows_;
    for (std::size_t j = 0; j < width_; ++j) {
      double* column =
          draws_ + j * static_cast<std::size_t>(plan_.draws) + first;
      for (std::size_t i = 0; i < staged_rows_; ++i)
        column[i] = staged_[i * width_ + j];
    }
    staged_rows_ = 0;
  }

  Stream stream_;
  std::unique_ptr<Kernel> kernel_;
  Plan plan_;
  double* draws_;
  std::size_t width_;
  std::size_t most_staged_;
  Buffer staged_;
  std::size_t staged_rows_ = 0;
  std::int64_t iteration_ = 0;
};

}  // namespace mixwell

#endif  // MIXWELL_RUN_CHAIN_H_
