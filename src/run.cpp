// Entry points that open, advance and read the chains of a run.

#include <mixwell/run/driver.h>

#include <algorithm>
#include <cstdint>

#include "glue.h"
#include "list_archive.h"
#include "r_stream.h"

using namespace mixwell;

namespace {

struct Run {
  std::shared_ptr<Engine> engine;
  Rcpp::List draws;
  std::vector<Chain> chains;
  std::unique_ptr<Driver> driver;

  Chain& chain(int position) { return chains.at(as_size(position - 1)); }
};

// The generator that chain 1, 2, ... of a seed starts from.
Generator origin(double seed, int chain) {
  Generator generator(
      static_cast<std::uint64_t>(static_cast<std::int64_t>(seed)));
  for (int k = 1; k < chain; ++k) generator.long_jump();
  return generator;
}

// An mcmc matrix that is not filled in. Its attributes are set here so that R
// never has to copy it.
Rcpp::RObject new_draws(const Plan& plan,
                        const Rcpp::CharacterVector& columns) {
  std::array<int, 2> shape = {static_cast<int>(plan.draws),
                              static_cast<int>(columns.size())};
  Rcpp::RObject draws = Rcpp::unwindProtect(
      [](void* data) {
        return Rf_allocMatrix(REALSXP, static_cast<int*>(data)[0],
                              static_cast<int*>(data)[1]);
      },
      shape.data());
  prefer_large_pages(REAL(draws), length_of(draws) * sizeof(double));
  draws.attr("dimnames") = Rcpp::List::create(R_NilValue, columns);
  draws.attr("mcpar") = std::vector<double>{
      static_cast<double>(plan.warmup + plan.thin),
      static_cast<double>(plan.iterations()), static_cast<double>(plan.thin)};
  draws.attr("class") = "mcmc";
  return draws;
}

Plan read_plan(const Rcpp::List& plan) {
  const auto count = [&](const char* name) {
    return static_cast<std::int64_t>(size_field(plan, name));
  };
  const Plan result{count("warmup"), count("draws"), count("thin")};
  require(result.thin > 0 && result.draws <= INT32_MAX &&
              result.draws < (std::int64_t{1} << 53) / result.thin,
          "The run is too long.");
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP open_chains_cpp(SEXP engine, const Rcpp::List& plan,
                     const Rcpp::CharacterVector& columns, double seed,
                     const std::vector<int>& chains, int r_kind) {
  auto run = std::make_shared<Run>();
  run->engine = held<Engine>(engine);
  run->draws = Rcpp::List(chains.size());
  run->chains.reserve(chains.size());
  Generator generator = origin(seed, 1);
  int reached = 1;
  for (const int chain : chains) {
    require(chain >= reached, "The chains are out of order.");
    for (; reached < chain; ++reached) generator.long_jump();
    std::unique_ptr<Kernel> kernel = run->engine->new_kernel();
    if (run->engine->calls_r)
      kernel = std::make_unique<WithRStream>(std::move(kernel), r_kind);
    require(kernel->width() == length_of(columns),
            "The model does not match its column names.");
    const Rcpp::RObject draws = new_draws(read_plan(plan), columns);
    run->draws[static_cast<R_xlen_t>(run->chains.size())] = draws;
    run->chains.emplace_back(std::move(kernel), generator, read_plan(plan),
                             REAL(draws));
    poll_interrupt();
  }
  run->driver = std::make_unique<Driver>(run->chains);
  return hold(run);
}

// [[Rcpp::export(rng = false)]]
void start_chain_cpp(SEXP chains, int position,
                     const std::vector<double>& init) {
  held<Run>(chains)->chain(position).start(init);
}

// `earlier` holds the draws so far, or as many as fit.
// [[Rcpp::export(rng = false)]]
void restore_chain_cpp(SEXP chains, int position, const Rcpp::List& state,
                       const Rcpp::NumericMatrix& earlier) {
  const auto run = held<Run>(chains);
  ListReader reader(state);
  run->chain(position).exchange(reader);
  Rcpp::NumericMatrix draws = run->draws[position - 1];
  require(earlier.ncol() == draws.ncol(),
          "The draws so far do not match the model.");
  for (int j = 0; j < draws.ncol(); ++j)
    std::copy_n(earlier.column(j).begin(),
                std::min(earlier.nrow(), draws.nrow()),
                draws.column(j).begin());
}

// [[Rcpp::export(rng = false)]]
void advance_chains_cpp(SEXP chains, double threads, double seconds) {
  const auto run = held<Run>(chains);
  run->driver->advance(run->engine->calls_r ? 1 : as_size(threads), seconds);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List chain_draws_cpp(SEXP chains) { return held<Run>(chains)->draws; }

// [[Rcpp::export(rng = false)]]
Rcpp::List chain_state_cpp(SEXP chains, int position) {
  ListWriter writer;
  held<Run>(chains)->chain(position).exchange(writer);
  return writer.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List chain_whereabouts_cpp(SEXP chains, int position) {
  const auto run = held<Run>(chains);
  const Chain& chain = run->chain(position);
  const Whereabouts where = chain.kernel().whereabouts();
  return Rcpp::List::create(
      Rcpp::Named("failed") = run->driver->blames(chain),
      Rcpp::Named("iteration") = static_cast<double>(chain.iteration()),
      Rcpp::Named("block") = static_cast<double>(where.block + 1),
      Rcpp::Named("values") = where.values);
}

// A .Random.seed for making one chain's start.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector start_seed_cpp(double seed, int chain, int r_kind) {
  return RSeed(origin(seed, chain), 1).vector(r_kind);
}

// The "r_seed" of a chain's state, before it has called R.
// [[Rcpp::export(rng = false)]]
std::vector<double> first_r_seed_cpp(double seed, int chain) {
  return RSeed(origin(seed, chain), 0).words();
}

// [[Rcpp::export(rng = false)]]
void release_cpp(SEXP handle) { Handle(handle).release(); }

// [[Rcpp::export(rng = false)]]
void poll_interrupt_cpp() { poll_interrupt(); }

// [[Rcpp::export(rng = false)]]
std::vector<std::string> vector_paths_cpp() { return path_names(); }
