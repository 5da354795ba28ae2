#ifndef MIXWELL_EXPR_ARRAYS_H_
#define MIXWELL_EXPR_ARRAYS_H_

// Operations that move or reduce the elements of vectors.

#include <mixwell/expr/arithmetic.h>
#include <mixwell/expr/control.h>

#include <algorithm>
#include <cstddef>
#include <cstring>

namespace mixwell::expr {

// From R's index to an offset.
inline std::size_t position(double index, std::size_t extent) {
  expect(index >= 1 && index < static_cast<double>(extent) + 1,
         "An index that depends on the parameters is out of range, zero, "
         "negative or NA.");
  return static_cast<std::size_t>(static_cast<std::ptrdiff_t>(index)) - 1;
}

struct Copy : Operation {
  static constexpr std::size_t kArity = 1;
  static bool fits(const Instruction& it) {
    return it.out.length == it.in[0].length;
  }
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    if (it.out.length == 1) {
      it.out[0] = it.in[0][0];
    } else {
      std::memmove(it.out.data, it.in[0].data, it.out.length * sizeof(double));
    }
    return Flow::kOn;
  }
};

// The cells [in[1], in[2]] of a matrix with `extent` rows.
struct Cells : Operation {
  static constexpr std::size_t kArity = 3;
  static double count(const Instruction& it) {
    return static_cast<double>(it.in[1].length) *
           static_cast<double>(it.in[2].length);
  }
  static double cost(const Instruction& it) { return count(it); }

  template <class Visit>
  static Flow visit(const Instruction& it, std::size_t cells, Visit act) {
    const std::size_t columns = cells == it.extent ? 1 : cells / it.extent;
    std::size_t k = 0;
    for (const double column : it.in[2]) {
      const std::size_t first = position(column, columns) * it.extent;
      for (const double row : it.in[1])
        act(first + position(row, it.extent), k++);
    }
    return Flow::kOn;
  }
};

struct Gather : Cells {
  static bool fits(const Instruction& it) {
    return it.extent > 0 && static_cast<double>(it.out.length) == count(it);
  }
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    return visit(it, it.in[0].length, [&](std::size_t cell, std::size_t k) {
      it.out[k] = it.in[0][cell];
    });
  }
};

struct Scatter : Cells {
  static bool fits(const Instruction& it) {
    return it.extent > 0 && static_cast<double>(it.in[0].length) == count(it);
  }
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    return visit(it, it.out.length, [&](std::size_t cell, std::size_t k) {
      it.out[cell] = it.in[0][k];
    });
  }
};

// The indices 1, 2, ... without the one that is given.
struct Omit : Operation {
  static constexpr std::size_t kArity = 1;
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    const std::size_t gap = position(it.in[0][0], it.out.length + 1);
    for (std::size_t i = 0; i < it.out.length; ++i)
      it.out[i] = static_cast<double>(i < gap ? i + 1 : i + 2);
    return Flow::kOn;
  }
};

// In long double, as R keeps its sums and products.
template <bool Multiplies>
struct Running : Copy {
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    long double total = Multiplies ? 1 : 0;
    for (std::size_t i = 0; i < it.out.length; ++i) {
      total = Multiplies ? total * it.in[0][i] : total + it.in[0][i];
      it.out[i] = static_cast<double>(total);
    }
    return Flow::kOn;
  }
};

template <double (*Combine)(double, double)>
struct Reduce : Operation {
  static constexpr std::size_t kArity = 1;
  static bool fits(const Instruction& it) { return it.out.length == 1; }
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    double result = it.in[0][0];
    for (const double value : it.in[0]) result = Combine(result, value);
    it.out[0] = result;
    return Flow::kOn;
  }
};

// Indices drawn with replacement, in proportion to the input.
struct Categorical : Operation {
  static constexpr std::size_t kArity = 1;
  static double cost(const Instruction& it) {
    return static_cast<double>(it.out.length) *
           static_cast<double>(it.in[0].length);
  }
  static Flow run(const Instruction& it, Machine& machine) {
    const Span<const double>& weight = it.in[0];
    const double total = machine.ops.sum(weight.data, weight.length);
    expect(total > 0 && total < kInf &&
               *std::min_element(weight.begin(), weight.end()) >= 0,
           "`sample()` met probabilities that are not valid.");
    for (double& drawn : it.out) {
      double rest = machine.stream.uniform();
      for (std::size_t i = 0; i < weight.length && rest >= 0; ++i) {
        if (weight[i] > 0) drawn = static_cast<double>(i + 1);
        rest -= weight[i] / total;
      }
    }
    return Flow::kOn;
  }
};

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_ARRAYS_H_
