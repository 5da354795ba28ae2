#ifndef MIXWELL_LINALG_TRIANGULAR_H_
#define MIXWELL_LINALG_TRIANGULAR_H_

#include <cmath>
#include <cstddef>

namespace mixwell {

// Small factorisations for use inside iterations, where Armadillo's would
// allocate. Matrices are in column order, `stride` apart.

// Overwrites x with the solution of R' y = x, for upper triangular R.
inline void solve_transposed(const double* r, std::size_t stride, std::size_t n,
                             double* x) {
  for (std::size_t j = 0; j < n; ++j) {
    const double* column = r + j * stride;
    double rest = x[j];
    for (std::size_t i = 0; i < j; ++i) rest -= column[i] * x[i];
    x[j] = rest / column[j];
  }
}

// Overwrites x with the solution of R y = x.
inline void solve_upper(const double* r, std::size_t stride, std::size_t n,
                        double* x) {
  for (std::size_t j = n; j-- > 0;) {
    const double* column = r + j * stride;
    x[j] /= column[j];
    for (std::size_t i = 0; i < j; ++i) x[i] -= column[i] * x[j];
  }
}

// Overwrites the upper triangle of A with the R of A = R'R. False if A is not
// positive definite.
inline bool cholesky(double* a, std::size_t n) {
  for (std::size_t j = 0; j < n; ++j) {
    double* column = a + j * n;
    solve_transposed(a, n, j, column);
    double rest = column[j];
    for (std::size_t i = 0; i < j; ++i) rest -= column[i] * column[i];
    if (!(rest > 0)) return false;
    column[j] = std::sqrt(rest);
  }
  return true;
}

}  // namespace mixwell

#endif  // MIXWELL_LINALG_TRIANGULAR_H_
