#ifndef MIXWELL_EXPR_CONTROL_H_
#define MIXWELL_EXPR_CONTROL_H_

// Operations that run other instructions. Like those in arrays.h and
// matrices.h, each has a test that its operands fit, and a rough cost in
// nanoseconds.

#include <mixwell/expr/fault.h>
#include <mixwell/expr/instruction.h>
#include <mixwell/expr/program.h>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace mixwell::expr {

// What an operation is unless it says otherwise.
struct Operation {
  static constexpr std::size_t kArity = 0;
  static bool fits(const Instruction& /*it*/) { return true; }
  static double cost(const Instruction& it) {
    return static_cast<double>(it.out.length + it.in[0].length);
  }
  // How many times its body runs.
  static double repeats(const Instruction& /*it*/) { return 1; }
};

struct If : Operation {
  static constexpr std::size_t kArity = 1;
  static Flow run(const Instruction& it, Machine& machine) {
    const double condition = it.in[0][0];
    expect(!std::isnan(condition), "The condition of an `if` is NA.");
    return run_all(condition != 0 ? it.body : it.otherwise, machine);
  }
};

// Runs the body with `out` set to each element of the input.
struct For : Operation {
  static constexpr std::size_t kArity = 1;
  static bool fits(const Instruction& it) { return it.out.length == 1; }
  static double repeats(const Instruction& it) {
    return static_cast<double>(it.in[0].length);
  }
  static Flow run(const Instruction& it, Machine& machine) {
    for (const double value : it.in[0]) {
      it.out[0] = value;
      const Flow flow = run_all(it.body, machine);
      if (flow == Flow::kReturn) return flow;
      if (flow == Flow::kBreak) break;
    }
    return Flow::kOn;
  }
};

// The body of a function, which is where a return ends.
struct Scope : Operation {
  static Flow run(const Instruction& it, Machine& machine) {
    run_all(it.body, machine);
    return Flow::kOn;
  }
};

template <Flow Where>
struct Jump : Operation {
  static Flow run(const Instruction& /*it*/, Machine& /*machine*/) {
    return Where;
  }
};

// Runs a vector expression of `extent` elements, a block at a time.
struct Blocks : Operation {
  static bool fits(const Instruction& it) { return it.extent > 1; }
  static Flow run(const Instruction& it, Machine& machine) {
    for (machine.first = 0; machine.first < it.extent;
         machine.first += machine.count) {
      const std::size_t left = it.extent - machine.first;
      // The last two blocks are evened out, so that neither is too short for
      // the vector path.
      machine.count = left <= kBlock               ? left
                      : left < kBlock + kBlock / 8 ? kBlock / 2
                                                   : kBlock;
      run_all(it.body, machine);
    }
    return Flow::kOn;
  }
};

// Within Blocks, totals a vector.
inline Flow accumulate(const Instruction& it, Machine& machine) {
  const double sum = machine.ops.sum(it.in[0].block(machine), machine.count);
  it.out[0] = machine.first == 0 ? sum : it.out[0] + sum;
  return Flow::kOn;
}

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_CONTROL_H_
