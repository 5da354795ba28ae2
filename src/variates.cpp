// Entry points of the random variates. Each call seeds a generator of the
// package's from R's, so set.seed() governs them.

#include <mixwell/random/polya_gamma.h>
#include <mixwell/random/truncated_exponential.h>
#include <mixwell/random/truncated_normal.h>

#include <cstdint>

#include "glue.h"

using namespace mixwell;

namespace {

template <class Draw>
Rcpp::NumericVector draw_many(double n, Draw draw) {
  const auto half = [] {
    return static_cast<std::uint64_t>(unif_rand() * 0x1p32);
  };
  const std::uint64_t high = half();
  Generator rng((high << 32) | half());
  Rcpp::NumericVector result = Rcpp::no_init(static_cast<R_xlen_t>(n));
  for (R_xlen_t i = 0; i < result.size(); ++i) {
    result[i] = draw(rng, i);
    if (i % 65536 == 65535) poll_interrupt();
  }
  return result;
}

double recycled(const Rcpp::NumericVector& x, R_xlen_t i) {
  const R_xlen_t n = x.size();
  return n == 0 ? kNaN : x[i < n ? i : i % n];
}

}  // namespace

// NaN where the parameters are not valid, as in the next.
// [[Rcpp::export]]
Rcpp::NumericVector rtnorm_cpp(double n, const Rcpp::NumericVector& mean,
                               const Rcpp::NumericVector& sd,
                               const Rcpp::NumericVector& lower,
                               const Rcpp::NumericVector& upper) {
  return draw_many(n, [&](Generator& rng, R_xlen_t i) {
    return draw_truncated_normal(rng, recycled(mean, i), recycled(sd, i),
                                 recycled(lower, i), recycled(upper, i));
  });
}

// [[Rcpp::export]]
Rcpp::NumericVector rtexp_cpp(double n, const Rcpp::NumericVector& rate,
                              const Rcpp::NumericVector& upper) {
  return draw_many(n, [&](Generator& rng, R_xlen_t i) {
    const double r = recycled(rate, i);
    const double u = recycled(upper, i);
    return is_truncated_exponential(r, u)
               ? draw_truncated_exponential(rng, r, u)
               : kNaN;
  });
}

// For testing the sampler that bayes_logit() uses.
// [[Rcpp::export]]
Rcpp::NumericVector rpolya_gamma_cpp(double n, double tilt) {
  require(std::abs(tilt) < 1e150, "The tilt is out of range.");
  return draw_many(n, [&](Generator& rng, R_xlen_t /*i*/) {
    return draw_polya_gamma(rng, tilt);
  });
}
