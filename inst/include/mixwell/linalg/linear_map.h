#ifndef MIXWELL_LINALG_LINEAR_MAP_H_
#define MIXWELL_LINALG_LINEAR_MAP_H_

#include <mixwell/buffer.h>
#include <mixwell/simd/ops.h>

#include <algorithm>
#include <cstddef>

namespace mixwell {

// A square matrix laid out for quick products with a vector.
class LinearMap {
 public:
  LinearMap(const simd::Ops& ops, std::size_t size)
      : ops_(&ops),
        size_(size),
        stride_(round_up(size, simd::kWidest)),
        values_(stride_ * size),
        product_(stride_) {}

  // Takes size * size values in column order.
  LinearMap(const simd::Ops& ops, std::size_t size, const double* values)
      : LinearMap(ops, size) {
    assign(values);
  }

  void assign(const double* values) {
    for (std::size_t j = 0; j < size_; ++j)
      std::copy_n(values + j * size_, size_, values_.data() + j * stride_);
  }

  // The product, valid until the next call.
  const double* operator()(const double* x) {
    ops_->multiply(values_.data(), stride_, size_, x, product_.data());
    return product_.data();
  }

 private:
  const simd::Ops* ops_;
  std::size_t size_;
  std::size_t stride_;
  Buffer values_;
  Buffer product_;
};

}  // namespace mixwell

#endif  // MIXWELL_LINALG_LINEAR_MAP_H_
