// Part of path.h: the fused passes over a binary regression's rows. Each row
// carries the sign of its outcome, so every row is a success. See ops.h.
//
// A tile goes through a few short loops, each of which fits in 16 registers.
// Its functions come from tables, unless some row lies beyond them.

// Rows are taken two packs at a time, where a tile has as many.
inline constexpr std::size_t kStep = std::min(2 * kPack, Tiles::kRows);

MIXWELL_INLINE void predict_tile(const Tiles& x, std::size_t t,
                                 const double* theta, TileValues& eta) {
  if (kStep == kPack) return store(predict_rows(x, t, 0, theta), eta.data());
  for (std::size_t i = 0; i < Tiles::kRows; i += kStep) {
    Pack low = row_offsets(x, t, i);
    Pack high = row_offsets(x, t, i + kPack);
    const double* cells = x.tile(t) + i;
    for (std::size_t j = 0; j < x.columns; ++j, cells += Tiles::kRows) {
      low = fma(load(cells), splat(theta[j]), low);
      high = fma(load(cells + kPack), splat(theta[j]), high);
    }
    store(low, &eta[i]);
    store(high, &eta[i + kStep - kPack]);
  }
}

// Adds X'r for a tile to `work`, and meanwhile asks for the next tile, so that
// the memory is kept busy. A wide tile is left to the processor, which does
// better.
MIXWELL_INLINE void accumulate_tile(const Tiles& x, std::size_t t,
                                    const TileValues& r, double* work) {
  const std::size_t columns = x.columns;
  const bool asks = t + 1 < x.count && columns <= 40;
  for (std::size_t i = 0; i < Tiles::kRows; i += kStep) {
    const Pack low = load(&r[i]);
    [[maybe_unused]] const Pack high = load(&r[i + kStep - kPack]);
    const double* cells = x.tile(t) + i;
    for (std::size_t j = 0; j < columns; ++j, cells += Tiles::kRows) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kStep; k += kCacheLine / sizeof(double)) {
        if (asks) __builtin_prefetch(cells + columns * Tiles::kRows + k, 0, 2);
      }
      Register sum =
          fold_product(load(cells), low, load_register(work + j * kWidth));
      if (kStep > kPack) sum += fold(load(cells + kPack) * high);
      store_register(sum, work + j * kWidth);
    }
  }
}

// False unless all the values lie between `low` and the end of the table.
MIXWELL_INLINE bool place_among_eighths(const double* values, double low,
                                        Places& places) {
  const double high = EvenPieces::kLimit;
  AllLess inside;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Tiles::kRows; i += kWidth) {
    const Register x = load_register(&values[i]);
    inside.see(magnitude(x - 0.5 * (high + low)),
               splat_register(0.5 * (high - low)));
    places.among_eighths(i, x);
  }
  return inside.holds();
}

template <class Link>
[[gnu::noinline]] void work_out_terms(const double* eta, double* value,
                                      double* slope) {
  for (std::size_t i = 0; i < Tiles::kRows; i += kPack) {
    const Terms row = Link::terms(load(&eta[i]));
    store(row.value, &value[i]);
    store(row.slope, &slope[i]);
  }
}

template <class Link, const EvenPieces& kTable>
MIXWELL_INLINE void look_up_terms(const double* eta, double* value,
                                  double* slope) {
  Places places;
  if (!place_among_eighths(eta, -EvenPieces::kLimit, places))
    return work_out_terms<Link>(eta, value, slope);
  for (std::size_t i = 0; i < Tiles::kRows; i += kWidth) {
    const Local row = places.read(kTable.pieces.data(), i);
    store_register(row.value, &value[i]);
    store_register(row.slope, &slope[i]);
  }
}

template <class Link, const EvenPieces& kTable>
void looked_up_rows(const RowInput& in, const RowOutput& out) {
  for (std::size_t first = 0; first < in.count; first += Tiles::kRows) {
    double* value = out.value + first;
    double* slope = out.slope + first;
    look_up_terms<Link, kTable>(in.eta + first, value, slope);
    for (std::size_t i = 0; i < Tiles::kRows; i += kPack) {
      const Pack weight = load(in.weight + first + i);
      store(weight * load(value + i), value + i);
      store(weight * load(slope + i), slope + i);
    }
  }
}

template <class Link, const EvenPieces& kTable>
double add_tiles(const Tiles& x, std::size_t first, std::size_t end,
                 const double* theta, double* gradient, double* work) {
  std::fill(work, work + x.columns * kWidth, 0.0);
  alignas(kCacheLine) TileValues eta, value, slope;
  Register sum{};
  for (std::size_t t = first; t < end; ++t) {
    predict_tile(x, t, theta, eta);
    look_up_terms<Link, kTable>(eta.data(), value.data(), slope.data());
    const double* weight = x.tile_weight(t);
    for (std::size_t i = 0; i < Tiles::kRows; i += kPack) {
      const Pack w = weight != nullptr ? load(weight + i) : splat(1);
      sum += fold(w * load(&value[i]));
      store(w * load(&slope[i]), &slope[i]);
    }
    accumulate_tile(x, t, slope, work);
  }
  for (std::size_t j = 0; j < x.columns; ++j)
    gradient[j] += total(load_register(work + j * kWidth));
  return total(sum);
}

// A large matrix is read in halves, first the one that was read last and may
// still be in the cache. Two sums add up alike in either order.
template <class Link, const EvenPieces& kTable>
double likelihood_pass(const Tiles& x, const double* theta, double* gradient,
                       double* work) {
  const auto add = [&](std::size_t first, std::size_t end) {
    return add_tiles<Link, kTable>(x, first, end, theta, gradient, work);
  };
  std::fill_n(gradient, x.columns, 0.0);
  if (x.values.size() < 30000) return add(0, x.count);
  thread_local std::size_t half = 0;
  const std::array<std::size_t, 3> ends = {0, x.count / 2, x.count};
  const double value = add(ends[half], ends[half + 1]);
  half = 1 - half;
  return value + add(ends[half], ends[half + 1]);
}

template <class Link, const EvenPieces& kTable>
inline constexpr Lookups kLookups{likelihood_pass<Link, kTable>,
                                  looked_up_rows<Link, kTable>};

using TileBits = std::array<std::uint64_t, Tiles::kRows>;

// Turns each mean into a normal draw that is cut below at zero, as
// positive_normal() would. False, with nothing changed, beyond the tables.
MIXWELL_INLINE bool look_up_latent(const TileBits& bits, TileValues& z) {
  // Further down, the table's error would be a larger share of the mass.
  constexpr double kLowestMean = -5;
  Places means, tails;
  if (!place_among_eighths(z.data(), kLowestMean, means)) return false;
  alignas(kCacheLine) TileValues side;
  AllLess inside;
  for (std::size_t i = 0; i < Tiles::kRows; i += kWidth) {
    const Register above =
        open_unit(&bits[i]) * means.read(kNormalCdf.pieces.data(), i).value;
    const Register below = 1 - above;
    const Register tail = above < below ? above : below;
    inside.see(splat_register(OctavePieces::kLeast), tail);
    tails.among_octaves(i, tail);
    store_register(below - above, &side[i]);
  }
  if (!inside.holds()) return false;
  for (std::size_t i = 0; i < Tiles::kRows; i += kWidth) {
    const Register quantile =
        tails.read(kNormalQuantile.pieces.data(), i).value;
    const Words sign = as_words(load_register(&side[i])) & (1ULL << 63);
    store_register(load_register(&z[i]) - as_doubles(as_words(quantile) ^ sign),
                   &z[i]);
  }
  return true;
}

[[gnu::noinline]] inline void work_out_latent(const TileBits& bits,
                                              Stream& stream, TileValues& z) {
  const TileValues means = z;
  for (std::size_t i = 0; i < Tiles::kRows; i += kPack)
    store(positive_normal(load(&means[i]), uniforms(&bits[i])), &z[i]);
  for (std::size_t i = 0; i < Tiles::kRows; ++i) {
    if (means[i] < kLowestInvertedMean)
      z[i] = draw_normal_excess(stream, -means[i], kInf);
  }
}

inline double latent_pass(const Tiles& x, const double* theta, Stream& stream,
                          double* cross, double* work) {
  std::fill(work, work + x.columns * kWidth, 0.0);
  alignas(kCacheLine) TileBits bits;
  alignas(kCacheLine) TileValues latent;
  Register squares{};
  for (std::size_t t = 0; t < x.count; ++t) {
    fill_bits(stream, bits.size(), bits.data());
    predict_tile(x, t, theta, latent);
    if (!look_up_latent(bits, latent)) work_out_latent(bits, stream, latent);
    const double* weight = x.tile_weight(t);
    for (std::size_t i = 0; i < Tiles::kRows; i += kPack) {
      Pack z = load(&latent[i]) - row_offsets(x, t, i);
      if (weight != nullptr) z = z * load(weight + i);
      squares = fold_product(z, z, squares);
      store(z, &latent[i]);
    }
    accumulate_tile(x, t, latent, work);
  }
  collect(work, x.columns, cross);
  return total(squares);
}
