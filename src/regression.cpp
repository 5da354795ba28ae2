// Entry points of the regression models.

// clang-format off
#include <RcppArmadillo.h>
// clang-format on
#include <mixwell/kernels/albert_chib.h>
#include <mixwell/kernels/linear_gibbs.h>
#include <mixwell/kernels/polya_gamma_logit.h>
#include <mixwell/kernels/split_hmc.h>
#include <mixwell/linalg/tall_qr.h>

#include "glue.h"

using namespace mixwell;

namespace {

arma::mat matrix_field(const Rcpp::List& list, const char* name,
                       std::size_t rows, std::size_t columns) {
  const std::vector<double> values = numbers(list, name);
  require(values.size() == rows * columns,
          "A part of the model has the wrong size.");
  return {values.data(), static_cast<arma::uword>(rows),
          static_cast<arma::uword>(columns)};
}

// `outcomes` lists rows of x (from 1), each with a sign and a weight.
Tiles tile_outcomes(const Rcpp::NumericMatrix& x,
                    const Rcpp::NumericVector& offset,
                    const Rcpp::List& outcomes) {
  const auto row = field<Rcpp::IntegerVector>(outcomes, "row");
  const auto sign = field<Rcpp::NumericVector>(outcomes, "sign");
  const auto weight = field<Rcpp::NumericVector>(outcomes, "weight");
  const std::size_t n = length_of(row);
  const std::size_t p = as_size(x.ncol());
  const std::size_t height = as_size(x.nrow());
  require(n > 0 && length_of(sign) == n && length_of(weight) == n &&
              (offset.size() == 0 || length_of(offset) == height) &&
              std::all_of(row.begin(), row.end(),
                          [&](int i) { return i >= 1 && i <= x.nrow(); }),
          "The outcomes do not match the model matrix.");
  const bool weighted = std::any_of(weight.begin(), weight.end(),
                                    [](double w) { return w != 1; });
  Tiles tiles(n, p, offset.size() > 0, weighted);
  if (weighted) std::copy(weight.begin(), weight.end(), tiles.weight.begin());
  const int* rows = row.begin();
  const double* signs = sign.begin();
  for (std::size_t first = 0; first < n; first += Tiles::kGroupRows) {
    const std::size_t end = std::min(n, first + Tiles::kGroupRows);
    for (std::size_t j = 0; j < p; ++j) {
      const double* column = x.begin() + j * height;
      for (std::size_t i = first; i < end; ++i)
        tiles.values[Tiles::place(i, j, p)] = signs[i] * column[rows[i] - 1];
    }
    poll_interrupt();
  }
  for (std::size_t i = 0; i < n && offset.size() > 0; ++i)
    tiles.offset[i] = signs[i] * offset[rows[i] - 1];
  return tiles;
}

template <class Sampler>
SEXP binary_engine(const std::shared_ptr<BinaryPosterior>& posterior,
                   const Laplace& laplace) {
  return hold_engine(
      [=] { return std::make_unique<Sampler>(*posterior, laplace); });
}

}  // namespace

// The R of the QR of cbind(x, y) * sqrt(weight); y may be empty.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix tall_qr_cpp(const Rcpp::NumericMatrix& x,
                                const Rcpp::NumericVector& y,
                                const Rcpp::NumericVector& weight,
                                const std::string& path) {
  const std::size_t n = as_size(x.nrow());
  require(length_of(weight) == n && (y.size() == 0 || length_of(y) == n),
          "The weights or the response do not match the model matrix.");
  std::vector<const double*> columns(as_size(x.ncol()));
  for (std::size_t j = 0; j < columns.size(); ++j)
    columns[j] = x.begin() + j * n;
  if (y.size() > 0) columns.push_back(y.begin());
  const std::vector<double> root =
      tall_qr(find_path(path), columns, weight.begin(), n, poll_interrupt);
  const int p = static_cast<int>(columns.size());
  return {p, p, root.begin()};
}

// [[Rcpp::export(rng = false)]]
SEXP binary_posterior_cpp(const Rcpp::NumericMatrix& x,
                          const Rcpp::NumericVector& offset,
                          const Rcpp::List& outcomes, const Rcpp::List& model,
                          const std::string& path) {
  const simd::Ops& ops = find_path(path);
  const std::size_t p = as_size(x.ncol());
  const auto prior = field<Rcpp::List>(model, "prior");
  const arma::mat root =
      matrix_field(field<Rcpp::List>(model, "derived"), "root", p, p);
  arma::mat prior_rows = matrix_field(prior, "root", p, p).t();
  for (arma::uword j = 0; j < p; ++j)
    solve_transposed(root.memptr(), p, p, prior_rows.colptr(j));
  const bool probit = field<std::string>(model, "link") == "probit";
  auto posterior = std::make_shared<BinaryPosterior>(
      BinaryPosterior{&ops, probit ? ops.probit_pass : ops.logit_pass,
                      tile_outcomes(x, offset, outcomes), root, prior_rows.t(),
                      matrix_field(prior, "target", p, 1)});
  for (std::size_t t = 0; t < posterior->rows.count; t += Tiles::kGroup) {
    ops.whiten(posterior->rows, t, root.memptr());
    poll_interrupt();
  }
  return hold(posterior);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List binary_mode_cpp(SEXP posterior) {
  const ModeSearch search =
      ModeFinder(*held<BinaryPosterior>(posterior), poll_interrupt).run();
  return Rcpp::List::create(Rcpp::Named("centre") = search.laplace.centre,
                            Rcpp::Named("scale") = search.laplace.scale,
                            Rcpp::Named("proper") = search.proper);
}

// [[Rcpp::export(rng = false)]]
SEXP binary_engine_cpp(SEXP posterior, const Rcpp::List& model) {
  const auto shared = held<BinaryPosterior>(posterior);
  const std::size_t p = shared->size();
  const auto derived = field<Rcpp::List>(model, "derived");
  const Laplace laplace{matrix_field(derived, "centre", p, 1),
                        matrix_field(derived, "scale", p, p)};
  if (field<std::string>(model, "method") != "gibbs")
    return binary_engine<SplitHmc>(shared, laplace);
  if (field<std::string>(model, "link") == "probit")
    return binary_engine<AlbertChib>(shared, laplace);
  return binary_engine<PolyaGammaLogit>(shared, laplace);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List diagonalise_cpp(const arma::mat& root, const arma::vec& target,
                           const arma::mat& prior_root,
                           const arma::vec& prior_target) {
  const LinearPosterior x = diagonalise(root, target, prior_root, prior_target);
  return Rcpp::List::create(Rcpp::Named("centre") = x.centre,
                            Rcpp::Named("axes") = x.axes,
                            Rcpp::Named("inverse_axes") = x.inverse_axes,
                            Rcpp::Named("data_root") = x.data_root,
                            Rcpp::Named("data_target") = x.data_target,
                            Rcpp::Named("prior_precision") = x.prior_precision,
                            Rcpp::Named("prior_pull") = x.prior_pull);
}

// [[Rcpp::export(rng = false)]]
SEXP linear_engine_cpp(const Rcpp::List& model, const std::string& path) {
  const auto derived = field<Rcpp::List>(model, "derived");
  const std::size_t p = numbers(derived, "centre").size();
  const auto part = [&](const char* name, std::size_t columns) {
    return matrix_field(derived, name, p, columns);
  };
  const LinearPosterior posterior{
      part("centre", 1),    part("axes", p),        part("inverse_axes", p),
      part("data_root", 1), part("data_target", 1), part("prior_precision", 1),
      part("prior_pull", 1)};
  const Noise noise{
      field<bool>(derived, "known"), field<double>(derived, "unit"),
      field<double>(derived, "shape"), field<double>(derived, "scale")};
  require(noise.known || (noise.shape > 0 && std::isfinite(noise.shape)),
          "The shape of the noise is not positive.");
  return hold_engine(
      [&ops = find_path(path), posterior, noise, rule = scan_rule(model)] {
        return std::make_unique<LinearGibbs>(ops, posterior, noise, rule);
      });
}

// Each row's probability of the event, averaged over the columns of `draws`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector mean_probability_cpp(const Rcpp::NumericMatrix& x,
                                         const Rcpp::NumericVector& offset,
                                         const Rcpp::NumericMatrix& draws,
                                         const std::string& link,
                                         const std::string& path) {
  constexpr std::size_t kRows = 128;
  const simd::Ops& ops = find_path(path);
  const std::size_t n = as_size(x.nrow());
  const std::size_t p = as_size(x.ncol());
  require(draws.nrow() == x.ncol() && length_of(offset) == n,
          "The draws do not match the model matrix.");
  const bool probit = link == "probit";
  Buffer block(kRows * p), eta(kRows), chance(kRows);
  Rcpp::NumericVector mean(x.nrow());
  for (std::size_t first = 0; first < n; first += kRows) {
    const std::size_t rows = std::min(kRows, n - first);
    for (std::size_t j = 0; j < p; ++j)
      std::copy_n(x.begin() + j * n + first, rows, &block[j * kRows]);
    for (const double* beta = draws.begin(); beta != draws.end(); beta += p) {
      ops.multiply(block.data(), kRows, p, beta, eta.data());
      ops.axpy(1, offset.begin() + first, rows, eta.data());
      const simd::Arguments arguments = {{{eta.data(), true}}};
      if ((probit ? ops.pnorm : ops.plogis)(arguments, kRows, chance.data())) {
        for (std::size_t i = 0; i < rows; ++i)
          chance[i] = probit ? R::pnorm(eta[i], 0, 1, 1, 0)
                             : R::plogis(eta[i], 0, 1, 1, 0);
      }
      ops.axpy(1.0 / draws.ncol(), chance.data(), rows, mean.begin() + first);
    }
    poll_interrupt();
  }
  return mean;
}
