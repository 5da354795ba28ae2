#ifndef MIXWELL_EXPR_EVALUATOR_H_
#define MIXWELL_EXPR_EVALUATOR_H_

#include <mixwell/expr/arrays.h>
#include <mixwell/expr/control.h>
#include <mixwell/expr/elementwise.h>
#include <mixwell/expr/matrices.h>
#include <mixwell/expr/program.h>
#include <mixwell/require.h>
#include <mixwell/user/function.h>

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace mixwell::expr {

struct Rule {
  std::size_t arity;
  Run run;
  bool (*fits)(const Instruction&);
  double (*cost)(const Instruction&);
  double (*repeats)(const Instruction&);
};

template <class Op>
Rule rule() {
  return {Op::kArity, Op::run, Op::fits, Op::cost, Op::repeats};
}

// The operations that are not elementwise.
inline const std::map<std::string, Rule>& rule_table() {
  static const std::map<std::string, Rule> table = {
      {"if", rule<If>()},
      {"for", rule<For>()},
      {"scope", rule<Scope>()},
      {"next", rule<Jump<Flow::kNext>>()},
      {"break", rule<Jump<Flow::kBreak>>()},
      {"return", rule<Jump<Flow::kReturn>>()},
      {"blocks", rule<Blocks>()},
      {"copy", rule<Copy>()},
      {"gather", rule<Gather>()},
      {"scatter", rule<Scatter>()},
      {"omit", rule<Omit>()},
      {"cumsum", rule<Running<false>>()},
      {"cumprod", rule<Running<true>>()},
      {"min", rule<Reduce<smaller>>()},
      {"max", rule<Reduce<larger>>()},
      {"all", rule<Reduce<both>>()},
      {"any", rule<Reduce<either>>()},
      {"categorical", rule<Categorical>()},
      {"multiply", rule<Multiply>()},
      {"cross", rule<Cross>()},
      {"chol", rule<Cholesky>()},
      {"backsolve", rule<Backsolve<false>>()},
      {"backsolve_transposed", rule<Backsolve<true>>()},
      {"solve", rule<Solve>()},
  };
  return table;
}

// Runs a program for one chain. Every operand is checked against its memory
// here, and every index as it is used, so no program can reach outside them.
class Evaluator : public Function {
 public:
  Evaluator(std::shared_ptr<const Program> program, const simd::Ops& ops,
            const double* input, std::size_t input_size)
      : program_(std::move(program)),
        ops_(ops),
        input_(input),
        input_size_(input_size) {
    require(program_->scratch <= kMostScratch,
            "The function needs too much working memory.");
    scratch_.resize(program_->scratch);
    require(bind_all(program_->code, 0, 0, code_) <= kMostNanoseconds,
            "One call would take so long that it could not be interrupted.");
    result_ = readable(program_->result, 0).data;
  }

  const double* operator()(Stream& stream) override {
    Machine machine{ops_, stream, 0, 0};
    run_all(code_, machine);
    return result_;
  }

 private:
  static constexpr std::size_t kMostScratch = std::size_t{1} << 28;
  static constexpr double kMostNanoseconds = 1e9;

  static void check(bool holds) {
    require(holds, "The translated program is not valid.");
  }
  static void check_within(const Operand& x, std::size_t size) {
    check(x.length > 0 && x.length <= size && x.start <= size - x.length);
  }

  // `width` is the extent of the enclosing Blocks, or zero outside one.
  Span<const double> readable(const Operand& x, std::size_t width) const {
    check(x.memory < Operand::kFirstConstant + program_->constants.size());
    const Buffer& own =
        x.memory < Operand::kFirstConstant
            ? scratch_
            : program_->constants[x.memory - Operand::kFirstConstant];
    const bool is_input = x.memory == Operand::kInput;
    check_within(x, is_input ? input_size_ : own.size());
    check(width == 0 || x.length == 1 || x.length == width ||
          (x.length == kBlock && width > kBlock));
    return {(is_input ? input_ : own.data()) + x.start, x.length,
            x.length == width};
  }

  Span<double> writable(const Operand& x, std::size_t width) {
    if (x.length == 0) return {nullptr, 0, false};
    check(x.memory == Operand::kScratch);
    const bool moves = readable(x, width).moves;
    return {scratch_.data() + x.start, x.length, moves};
  }

  // These three return the rough time of a run, in nanoseconds.
  double bind_all(const std::vector<Statement>& statements, std::size_t width,
                  std::size_t depth, std::vector<Instruction>& code) {
    check(depth <= Program::kDeepest);
    double cost = 0;
    for (const Statement& statement : statements) {
      Instruction& it = code.emplace_back();
      it.out = writable(statement.out, width);
      it.extent = statement.extent;
      check(statement.in.size() <= it.in.size());
      for (std::size_t k = 0; k < statement.in.size(); ++k)
        it.in[k] = readable(statement.in[k], width);
      const auto found = rule_table().find(statement.op);
      check(found == rule_table().end() || width == 0);
      cost += 3 + (found == rule_table().end()
                       ? bind_elementwise(statement, width, it)
                       : bind_rule(statement, found->second, depth, it));
    }
    return cost;
  }

  double bind_rule(const Statement& statement, const Rule& rule,
                   std::size_t depth, Instruction& it) {
    check(statement.in.size() == rule.arity && rule.fits(it));
    it.run = rule.run;
    const std::size_t width = statement.op == "blocks" ? it.extent : 0;
    check(width == 0 || !statement.body.empty());
    const double inner =
        bind_all(statement.body, width, depth + 1, it.body) +
        bind_all(statement.otherwise, 0, depth + 1, it.otherwise);
    return rule.cost(it) + rule.repeats(it) * inner;
  }

  static double bind_elementwise(const Statement& statement, std::size_t width,
                                 Instruction& it) {
    if (statement.op == "accumulate") {
      check(width > 0 && it.out.length == 1 && it.in[0].length > 1);
      it.run = accumulate;
      return 0.25 * static_cast<double>(width);
    }
    const auto found = elementwise_table().find(statement.op);
    check(found != elementwise_table().end() &&
          statement.in.size() == found->second.arity);
    check(width == 0 ? it.out.length == 1 : it.out.length > 1);
    it.run = width == 0 ? found->second.on_scalars : found->second.on_block;
    return found->second.nanoseconds * static_cast<double>(width + 1);
  }

  std::shared_ptr<const Program> program_;
  const simd::Ops& ops_;
  const double* input_;
  std::size_t input_size_;
  Buffer scratch_;
  std::vector<Instruction> code_;
  const double* result_ = nullptr;
};

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_EVALUATOR_H_
