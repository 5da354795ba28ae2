// The three ways in which one of the user's functions is evaluated.

#include "recipes.h"

#include <mixwell.h>

#include "r_function.h"

namespace mixwell {
namespace {

const LogDensityV1* compiled_density(SEXP pointer) {
  const bool tagged =
      TYPEOF(pointer) == EXTPTRSXP &&
      R_ExternalPtrTag(pointer) == Rf_install(LogDensityV1::tag());
  require(tagged, "The pointer was not made by mixwell::log_density().");
  return static_cast<const LogDensityV1*>(R_ExternalPtrAddr(pointer));
}

class CompiledDensity : public Function {
 public:
  CompiledDensity(const LogDensityV1& density, const double* input)
      : density_(density), input_(input) {}

  const double* operator()(Stream& /*stream*/) override {
    value_ = density_.call(density_.function, input_);
    return &value_;
  }

 private:
  const LogDensityV1& density_;
  const double* input_;
  double value_ = 0;
};

}  // namespace

Recipe read_recipe(const Rcpp::List& spec, std::size_t input_size,
                   std::size_t size, const simd::Ops& ops) {
  const auto route = field<std::string>(spec, "route");
  require(size_field(spec, "size") == size,
          "A function's result does not match its block.");
  if (route == "r") {
    return [spec, input_size](const double* input) {
      return std::make_unique<RFunction>(spec, input, input_size);
    };
  }
  if (route == "pointer") {
    const LogDensityV1* density = compiled_density(spec["pointer"]);
    require(density != nullptr && density->size == input_size && size == 1,
            "The C++ log density does not match the start.");
    // Holding `spec` keeps the pointer alive.
    return [spec, density](const double* input) {
      return std::make_unique<CompiledDensity>(*density, input);
    };
  }
  return read_program(spec, input_size, ops);
}

}  // namespace mixwell

// The number of parameters of a C++ log density; NA if it has not survived.
// [[Rcpp::export(rng = false)]]
double pointer_size_cpp(SEXP pointer) {
  const mixwell::LogDensityV1* density = mixwell::compiled_density(pointer);
  return density == nullptr ? NA_REAL : static_cast<double>(density->size);
}

// One column of results for each column of `inputs`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix evaluate_cpp(const Rcpp::List& spec,
                                 const Rcpp::NumericMatrix& inputs, double seed,
                                 const std::string& path) {
  using namespace mixwell;
  const std::size_t size = size_field(spec, "size");
  Buffer input(as_size(inputs.nrow()));
  const std::unique_ptr<Function> function =
      read_recipe(spec, input.size(), size, find_path(path))(input.data());
  Stream stream{Generator(as_size(seed))};
  Rcpp::NumericMatrix results(static_cast<int>(size), inputs.ncol());
  for (std::size_t j = 0; j < as_size(inputs.ncol()); ++j) {
    std::copy_n(inputs.begin() + j * input.size(), input.size(), input.begin());
    std::copy_n((*function)(stream), size, results.begin() + j * size);
    poll_interrupt();
  }
  return results;
}
