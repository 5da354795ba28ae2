#ifndef MIXWELL_EXPR_MATRICES_H_
#define MIXWELL_EXPR_MATRICES_H_

// Linear algebra, on matrices in column order.

#include <mixwell/expr/control.h>
#include <mixwell/linalg/triangular.h>
#include <mixwell/maths/constants.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace mixwell::expr {

// A product of in[0] and in[1] over a shared dimension of `extent`.
struct Product : Operation {
  static constexpr std::size_t kArity = 2;
  static std::size_t rows(const Instruction& it) {
    return it.in[0].length / it.extent;
  }
  static std::size_t columns(const Instruction& it) {
    return it.in[1].length / it.extent;
  }
  static bool fits(const Instruction& it) {
    return it.extent > 0 &&
           static_cast<double>(it.out.length) ==
               static_cast<double>(rows(it)) * static_cast<double>(columns(it));
  }
  static double cost(const Instruction& it) {
    return 0.25 * static_cast<double>(it.out.length) *
           static_cast<double>(it.extent);
  }
};

// A B
struct Multiply : Product {
  static Flow run(const Instruction& it, Machine& machine) {
    const std::size_t height = rows(it);
    for (std::size_t j = 0; j < columns(it); ++j)
      machine.ops.multiply(it.in[0].data, height, it.extent,
                           &it.in[1][j * it.extent], &it.out[j * height]);
    return Flow::kOn;
  }
};

// A'B
struct Cross : Product {
  static Flow run(const Instruction& it, Machine& machine) {
    const std::size_t height = rows(it);
    for (std::size_t j = 0; j < columns(it); ++j) {
      for (std::size_t i = 0; i < height; ++i)
        it.out[j * height + i] = machine.ops.dot(
            &it.in[0][i * it.extent], &it.in[1][j * it.extent], it.extent);
    }
    return Flow::kOn;
  }
};

// Works in place on `out`: a square matrix of side `extent`, followed by any
// number of right-hand sides.
struct InPlace : Operation {
  static bool fits(const Instruction& it) {
    return it.extent > 0 && it.out.length % it.extent == 0 &&
           it.out.length / it.extent >= it.extent;
  }
  static double cost(const Instruction& it) {
    return static_cast<double>(it.out.length) * static_cast<double>(it.extent);
  }

  template <class Solve>
  static Flow solve_each(const Instruction& it, Solve solve) {
    const std::size_t n = it.extent;
    for (double* side = it.out.data + n * n; side != it.out.end(); side += n)
      solve(it.out.data, n, n, side);
    return Flow::kOn;
  }
};

struct Cholesky : InPlace {
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    const std::size_t n = it.extent;
    expect(cholesky(it.out.data, n),
           "`chol()` met a matrix that is not positive definite.");
    for (std::size_t j = 0; j < n; ++j)
      std::fill(it.out.data + j * n + j + 1, it.out.data + (j + 1) * n, 0.0);
    return Flow::kOn;
  }
};

template <bool Transposed>
struct Backsolve : InPlace {
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    for (std::size_t j = 0; j < it.extent; ++j)
      expect(std::isnormal(it.out[j * it.extent + j]),
             "`backsolve()` met a singular matrix.");
    return solve_each(it, Transposed ? solve_transposed : solve_upper);
  }
};

// Gaussian elimination with partial pivoting.
struct Solve : InPlace {
  static Flow run(const Instruction& it, Machine& /*machine*/) {
    const std::size_t n = it.extent;
    double least = kInf;
    double most = 0;
    for (std::size_t k = 0; k < n; ++k) {
      const double pivot = std::abs(eliminate(it.out, n, k));
      least = std::isnan(pivot) ? 0 : std::min(least, pivot);
      most = std::max(most, pivot);
    }
    expect(least > 1e-15 * most,
           "`solve()` met a matrix that is singular, or nearly so.");
    return solve_each(it, solve_upper);
  }

  // Clears column k below its diagonal, and returns the pivot.
  static double eliminate(const Span<double>& a, std::size_t n, std::size_t k) {
    double* own = a.data + k * n;
    const auto by_size = [](double x, double y) {
      return std::abs(x) < std::abs(y);
    };
    const auto best = static_cast<std::size_t>(
        std::max_element(own + k, own + n, by_size) - own);
    std::swap(own[k], own[best]);
    for (std::size_t i = k + 1; i < n; ++i) own[i] /= own[k];
    for (double* column = own + n; column != a.end(); column += n) {
      std::swap(column[k], column[best]);
      for (std::size_t i = k + 1; i < n; ++i) column[i] -= own[i] * column[k];
    }
    return own[k];
  }
};

}  // namespace mixwell::expr

#endif  // MIXWELL_EXPR_MATRICES_H_
