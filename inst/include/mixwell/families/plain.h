#ifndef MIXWELL_FAMILIES_PLAIN_H_
#define MIXWELL_FAMILIES_PLAIN_H_

#include <mixwell/families/row_likelihood.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace mixwell {

inline constexpr Smoothness kProbitSmoothness{0.296, 0, 0.12};
inline constexpr Smoothness kLogitSmoothness{0.0963, 0, 0.2};
inline constexpr Smoothness kCloglogSmoothness{0.43, 1, 0.2};
inline constexpr Smoothness kPoissonSmoothness{0, 1, 0.2};

// A family with one linear predictor and no extras: binomial or Poisson. Probit
// and logit rows carry the sign of their outcome, and have `lookups`.
class Plain : public RowLikelihood {
 public:
  Plain(const simd::Ops& ops, std::shared_ptr<const Outcomes> outcomes,
        simd::RowMap map, const Smoothness& smoothness,
        const simd::Lookups& lookups = {})
      : RowLikelihood(ops, std::move(outcomes), map),
        smoothness_(smoothness),
        lookups_(lookups) {}

  simd::LikelihoodPass fused_pass() const override { return lookups_.pass; }
  void evaluate_slopes(std::size_t first, std::size_t count,
                       const double* eta) override {
    if (lookups_.rows == nullptr) return evaluate(first, count, eta);
    apply(input(first, count, eta), lookups_.rows);
  }
  std::optional<Smoothness> smoothness() const override { return smoothness_; }

 private:
  Smoothness smoothness_;
  simd::Lookups lookups_;
};

}  // namespace mixwell

#endif
