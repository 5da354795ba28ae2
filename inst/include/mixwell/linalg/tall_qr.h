#ifndef MIXWELL_LINALG_TALL_QR_H_
#define MIXWELL_LINALG_TALL_QR_H_

#include <mixwell/buffer.h>
#include <mixwell/simd/ops.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace mixwell {

// Folds a block of rows into the triangular factor r, by Householder
// reflections. The block is destroyed.
inline void absorb_rows(const simd::Ops& ops, double* block, std::size_t rows,
                        std::size_t p, double* r) {
  for (std::size_t j = 0; j < p; ++j) {
    const double* column = block + j * rows;
    const double squares = ops.dot(column, column, rows);
    if (squares < 1e-280) continue;
    double& pivot = r[j * p + j];
    const double length =
        -std::copysign(std::sqrt(pivot * pivot + squares), pivot);
    const double head = pivot - length;
    pivot = length;
    for (std::size_t k = j + 1; k < p; ++k) {
      double* other = block + k * rows;
      const double amount =
          (head * r[k * p + j] + ops.dot(column, other, rows)) /
          (head * length);
      r[k * p + j] += amount * head;
      ops.axpy(amount, column, rows, other);
    }
  }
}

// The square upper triangular R of diag(sqrt(weight)) X = QR, in column order.
// It works through X a block at a time, so unlike LAPACK it needs no copy of X.
inline std::vector<double> tall_qr(const simd::Ops& ops,
                                   const std::vector<const double*>& columns,
                                   const double* weight, std::size_t n,
                                   void (*poll)()) {
  constexpr std::size_t kRows = 128;
  const std::size_t p = columns.size();
  // Powers of two that keep sums of squares in range.
  std::vector<double> unit(p);
  for (std::size_t j = 0; j < p; ++j) {
    double largest = 1e-300;
    for (std::size_t i = 0; i < n; ++i)
      largest = std::max(largest, std::abs(columns[j][i]));
    unit[j] = std::ldexp(1.0, -std::ilogb(largest));
  }
  std::vector<double> r(p * p);
  Buffer block(kRows * p);
  Buffer root(kRows);
  for (std::size_t first = 0; first < n; first += kRows) {
    const std::size_t rows = std::min(kRows, n - first);
    for (std::size_t i = 0; i < rows; ++i)
      root[i] = std::sqrt(weight[first + i]);
    for (std::size_t j = 0; j < p; ++j) {
      for (std::size_t i = 0; i < rows; ++i)
        block[j * rows + i] = columns[j][first + i] * unit[j] * root[i];
    }
    absorb_rows(ops, block.data(), rows, p, r.data());
    poll();
  }
  for (std::size_t k = 0; k < r.size(); ++k) r[k] /= unit[k / p];
  return r;
}

}  // namespace mixwell

#endif  // MIXWELL_LINALG_TALL_QR_H_
