#ifndef MIXWELL_EXPR_ELEMENTWISE_H_
#define MIXWELL_EXPR_ELEMENTWISE_H_

// The table of elementwise operations. To add one, write its scalar function
// and give it a line here.

#include <mixwell/expr/arithmetic.h>
#include <mixwell/expr/densities.h>
#include <mixwell/expr/generators.h>
#include <mixwell/expr/instruction.h>

#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <type_traits>
#include <utility>

namespace mixwell::expr {

struct Elementwise {
  std::size_t arity;
  Run on_scalars;
  Run on_block;
  double nanoseconds;  // Roughly, for each element of a block.
};

template <auto Function>
struct Apply;

// A function of doubles, after a Generator if it draws.
template <class First, class... Rest, double (*Function)(First, Rest...)>
struct Apply<Function> {
  static constexpr bool kDraws = std::is_same_v<First, Generator&>;
  static constexpr std::size_t kArity = sizeof...(Rest) + (kDraws ? 0 : 1);

  template <class Read, std::size_t... K>
  static double call([[maybe_unused]] Stream& stream, Read read,
                     std::index_sequence<K...> /*positions*/) {
    if constexpr (kDraws) {
      return Function(stream, read(K)...);
    } else {
      return Function(read(K)...);
    }
  }

  static Flow on_scalars(const Instruction& it, Machine& machine) {
    it.out[0] = call(
        machine.stream, [&](std::size_t k) { return it.in[k][0]; },
        std::make_index_sequence<kArity>());
    return Flow::kOn;
  }

  // `Vector`, unless null, is the same function on the vector path, and pays
  // from `Least` elements on.
  template <simd::Map simd::Ops::*Vector, std::size_t Least>
  static Flow on_block(const Instruction& it, Machine& machine) {
    const std::size_t count = machine.count;
    double* out = it.out.block(machine);
    simd::Arguments in{};
    for (std::size_t k = 0; k < kArity; ++k)
      in[k] = {it.in[k].block(machine), it.in[k].length > 1};
    const auto at = [&](std::size_t i) {
      return call(
          machine.stream,
          [&](std::size_t k) { return in[k].data[in[k].varies ? i : 0]; },
          std::make_index_sequence<kArity>());
    };
    if constexpr (Least > 0) {
      if (count >= Least) {
        if (!(machine.ops.*Vector)(in, count, out)) return Flow::kOn;
        for (std::size_t i = 0; i < count; ++i) {
          if (std::isnan(out[i])) out[i] = at(i);
        }
        return Flow::kOn;
      }
    }
    for (std::size_t i = 0; i < count; ++i) out[i] = at(i);
    return Flow::kOn;
  }
};

template <auto Function, simd::Map simd::Ops::*Vector = nullptr,
          std::size_t Least = 0>
Elementwise plain(double nanoseconds = 20) {
  using Loop = Apply<Function>;
  return {Loop::kArity, Loop::on_scalars,
          Loop::template on_block<Vector, Least>, nanoseconds};
}

template <auto Function>
Elementwise cheap() {
  return plain<Function>(1);
}

template <auto Function, simd::Map simd::Ops::*Vector>
Elementwise cheap_vector() {
  return plain<Function, Vector, 32>(0.5);
}

template <auto Function, simd::Map simd::Ops::*Vector>
Elementwise vector() {
  return plain<Function, Vector, 8>(2);
}

inline const std::map<std::string, Elementwise>& elementwise_table() {
  using simd::Ops;
  static const std::map<std::string, Elementwise> table = {
      {"add", cheap_vector<add, &Ops::add>()},
      {"subtract", cheap_vector<subtract, &Ops::subtract>()},
      {"times", cheap_vector<times, &Ops::times>()},
      {"divide", cheap_vector<divide, &Ops::divide>()},
      {"negate", cheap_vector<negate, &Ops::negate>()},
      {"square", cheap_vector<square, &Ops::square>()},
      {"sqrt", cheap_vector<sqrt, &Ops::sqrt>()},
      {"exp", vector<exp, &Ops::exp>()},
      {"log", vector<log, &Ops::log>()},
      {"log1p", vector<log1p, &Ops::log1p>()},
      {"plogis", vector<plogis, &Ops::plogis>()},
      {"log_plogis", vector<log_plogis, &Ops::log_plogis>()},
      {"pnorm", vector<normal_cdf, &Ops::pnorm>()},
      {"log_pnorm", vector<log_normal_cdf, &Ops::log_pnorm>()},
      {"qnorm", vector<normal_quantile, &Ops::qnorm>()},
      {"log_dnorm", cheap_vector<log_dnorm, &Ops::log_dnorm>()},
      {"log_dpois", vector<log_dpois, &Ops::log_dpois>()},
      {"log_dbinom", vector<log_dbinom, &Ops::log_dbinom>()},
      {"integer", cheap<integer>()},
      {"less", cheap<less>()},
      {"less_equal", cheap<less_equal>()},
      {"greater", cheap<greater>()},
      {"greater_equal", cheap<greater_equal>()},
      {"equal", cheap<equal>()},
      {"unequal", cheap<unequal>()},
      {"not", cheap<is_false>()},
      {"and", cheap<both>()},
      {"or", cheap<either>()},
      {"may_be_true", cheap<may_be_true>()},
      {"may_be_false", cheap<may_be_false>()},
      {"select", cheap<select>()},
      {"is.na", cheap<is_na>()},
      {"is.finite", cheap<is_finite>()},
      {"is.infinite", cheap<is_infinite>()},
      {"smaller", cheap<smaller>()},
      {"larger", cheap<larger>()},
      {"abs", cheap<abs>()},
      {"sign", cheap<sign>()},
      {"floor", cheap<floor>()},
      {"ceiling", cheap<ceil>()},
      {"trunc", cheap<trunc>()},
      {"round", plain<round>()},
      {"power", plain<power>()},
      {"modulo", plain<modulo>()},
      {"quotient", plain<quotient>()},
      {"expm1", plain<expm1>()},
      {"log2", plain<log2>()},
      {"log10", plain<log10>()},
      {"sin", plain<sin>()},
      {"cos", plain<cos>()},
      {"tan", plain<tan>()},
      {"asin", plain<asin>()},
      {"acos", plain<acos>()},
      {"atan", plain<atan>()},
      {"atan2", plain<atan2>()},
      {"sinh", plain<sinh>()},
      {"cosh", plain<cosh>()},
      {"tanh", plain<tanh>()},
      {"asinh", plain<asinh>()},
      {"acosh", plain<acosh>()},
      {"atanh", plain<atanh>()},
      {"gamma", plain<gamma>()},
      {"lgamma", plain<log_gamma>()},
      {"lbeta", plain<log_beta>()},
      {"lchoose", plain<log_choose>()},
      {"qlogis", plain<qlogis>()},
      {"normal_score", cheap<normal_score>()},
      {"logistic_score", cheap<logistic_score>()},
      {"from_score", cheap<from_score>()},
      {"log_dlnorm", plain<log_dlnorm>()},
      {"log_dunif", plain<log_dunif>()},
      {"log_dexp", cheap<log_dexp>()},
      {"log_dcauchy", plain<log_dcauchy>()},
      {"log_dt", plain<log_dt>()},
      {"log_dgamma", plain<log_dgamma>()},
      {"log_dbeta", plain<log_dbeta>()},
      {"t_term", plain<t_term>()},
      {"gamma_term", plain<gamma_term>()},
      {"beta_term", plain<beta_term>()},
      {"poisson_term", plain<poisson_term>()},
      {"binomial_term", plain<binomial_term>()},
      {"rnorm", plain<rnorm>()},
      {"rlnorm", plain<rlnorm>()},
      {"runif", plain<runif>()},
      {"rexp", plain<rexp>()},
      {"rgamma", plain<rgamma>()},
      {"rchisq", plain<rchisq>()},
      {"rbeta", plain<rbeta>()},
      {"rbinom", plain<rbinom>()},
      {"rpois", plain<rpois>()},
      {"rt", plain<rt>()},
      {"rcauchy", plain<rcauchy>()},
      {"rtnorm", plain<rtnorm>()},
      {"rtexp", plain<rtexp>()},
  };
  return table;
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_ELEMENTWISE_H_
