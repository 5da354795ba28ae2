// Part of path.h: arithmetic on four registers at a time. The polynomials of
// the special functions are long dependent chains, and four of them side by
// side keep the processor busy.

using Words = std::uint64_t __attribute__((vector_size(sizeof(Register))));
inline constexpr std::size_t kWidth = sizeof(Register) / sizeof(double);
inline constexpr std::size_t kPack = 4 * kWidth;

MIXWELL_INLINE Register load_register(const double* from) {
  Register x;
  std::memcpy(&x, from, sizeof x);
  return x;
}
MIXWELL_INLINE void store_register(Register x, double* to) {
  std::memcpy(to, &x, sizeof x);
}
MIXWELL_INLINE Register splat_register(double x) { return x - Register{}; }
MIXWELL_INLINE Words as_words(Register x) { return reinterpret_cast<Words>(x); }
MIXWELL_INLINE Register as_doubles(Words x) {
  return reinterpret_cast<Register>(x);
}

MIXWELL_INLINE double total(Register x) {
  double even = x[0];
  double odd = x[1];
#pragma GCC unroll 4
  for (std::size_t i = 2; i < kWidth; i += 2) {
    even += x[i];
    odd += x[i + 1];
  }
  return even + odd;
}

struct Pack {
  Register a, b, c, d;
};

MIXWELL_INLINE Pack splat(double x) {
  const Register all = splat_register(x);
  return {all, all, all, all};
}
MIXWELL_INLINE Pack load(const double* from) {
  return {load_register(from), load_register(from + kWidth),
          load_register(from + 2 * kWidth), load_register(from + 3 * kWidth)};
}
MIXWELL_INLINE void store(const Pack& x, double* to) {
  store_register(x.a, to);
  store_register(x.b, to + kWidth);
  store_register(x.c, to + 2 * kWidth);
  store_register(x.d, to + 3 * kWidth);
}

#define MIXWELL_OPERATOR(op)                                      \
  MIXWELL_INLINE Pack operator op(const Pack& x, const Pack& y) { \
    return {x.a op y.a, x.b op y.b, x.c op y.c, x.d op y.d};      \
  }                                                               \
  MIXWELL_INLINE Pack operator op(const Pack& x, double y) {      \
    return x op splat(y);                                         \
  }                                                               \
  MIXWELL_INLINE Pack operator op(double x, const Pack& y) {      \
    return splat(x) op y;                                         \
  }
MIXWELL_OPERATOR(+)
MIXWELL_OPERATOR(-)
MIXWELL_OPERATOR(*)
MIXWELL_OPERATOR(/)
#undef MIXWELL_OPERATOR

MIXWELL_INLINE Pack operator-(const Pack& x) {
  return {-x.a, -x.b, -x.c, -x.d};
}

// x y + z, fused where the path can.
MIXWELL_INLINE Pack fma(const Pack& x, const Pack& y, const Pack& z) {
  return {x.a * y.a + z.a, x.b * y.b + z.b, x.c * y.c + z.c, x.d * y.d + z.d};
}

// x < y ? yes : no, lane by lane; `no` where either is NaN.
MIXWELL_INLINE Pack if_less(const Pack& x, const Pack& y, const Pack& yes,
                            const Pack& no) {
  return {x.a < y.a ? yes.a : no.a, x.b < y.b ? yes.b : no.b,
          x.c < y.c ? yes.c : no.c, x.d < y.d ? yes.d : no.d};
}
MIXWELL_INLINE Pack if_less(const Pack& x, double y, const Pack& yes,
                            const Pack& no) {
  return if_less(x, splat(y), yes, no);
}

MIXWELL_INLINE Register magnitude(Register x) {
  return as_doubles(as_words(x) & 0x7fffffffffffffff);
}
MIXWELL_INLINE Pack abs(const Pack& x) {
  return {magnitude(x.a), magnitude(x.b), magnitude(x.c), magnitude(x.d)};
}
MIXWELL_INLINE Pack sqrt(const Pack& x) {
  return {root(x.a), root(x.b), root(x.c), root(x.d)};
}

MIXWELL_INLINE Register fold(const Pack& x) {
  return (x.a + x.b) + (x.c + x.d);
}
MIXWELL_INLINE double total(const Pack& x) { return total(fold(x)); }

// fold(x * y) + start
MIXWELL_INLINE Register fold_product(const Pack& x, const Pack& y,
                                     Register start) {
  return x.a * y.a + (x.b * y.b + (x.c * y.c + (x.d * y.d + start)));
}

MIXWELL_INLINE bool any_less(const Pack& x, double y) {
  return total(if_less(x, y, splat(1), splat(0))) > 0;
}

// Highest power first. Horner's rule runs on the even and the odd powers apart,
// which halves the length of the chain.
template <std::size_t N>
MIXWELL_INLINE Pack polynomial(const Pack& x,
                               const std::array<double, N>& coefficients) {
  static_assert(N % 2 == 0);
  const Pack square = x * x;
  Pack odd = splat(coefficients[0]);
  Pack even = splat(coefficients[1]);
#pragma GCC unroll 16
  for (std::size_t k = 2; k < N; k += 2) {
    odd = fma(odd, square, splat(coefficients[k]));
    even = fma(even, square, splat(coefficients[k + 1]));
  }
  return fma(odd, x, even);
}
