// The kernels of kernels.h, compiled once for each instruction set.
#pragma once

#include <algorithm>
#include <array>

#include "core/kernels/simd.h"

namespace qdar {
namespace {

using Size = std::ptrdiff_t;

// The caller's arrays are not padded: their last pack is filled up with zeros,
// and a zero weight keeps those lanes out of every sum.
QDAR_INLINE Doubles load(const double* column, Size row, Size rows) {
  if (__builtin_expect(static_cast<long>(row + kDoubleLanes <= rows), 1) != 0) {
    return Doubles::load(column + row);
  }
  std::array<double, kDoubleLanes> rest{};
  for (Size i = 0; i < kDoubleLanes; ++i) {
    if (row + i < rows) rest[i] = column[row + i];
  }
  return Doubles::load(rest.data());
}

template <bool kAbsolute = false>
QDAR_INLINE Doubles row_products(Columns matrix, Size row, Size rows,
                                 const double* coefficients) {
  Doubles sum = Doubles::all(0);
  for (Size j = 0; j < matrix.count; ++j) {
    const Doubles entry = load(matrix.values + j * matrix.stride, row, rows);
    sum =
        sum + (kAbsolute ? entry.abs() : entry) * Doubles::all(coefficients[j]);
  }
  return sum;
}

QDAR_INLINE void add_columns(Columns matrix, Size row, Size rows,
                             Doubles factor, HalfDoubles* sums) {
  for (Size j = 0; j < matrix.count; ++j) {
    const Doubles entry = load(matrix.values + j * matrix.stride, row, rows);
    sums[j] = sums[j] + (entry * factor).folded();
  }
}

// The derivative of S_Q.
QDAR_INLINE Doubles slope(const double* root, double floor) {
  return Doubles::all(0.5) / Doubles::load(root).abs().max(Doubles::all(floor));
}

QDAR_TARGET inline RowTotals evaluate(const Rows& data, const double* theta,
                                      double tau, RowState state) {
  const Rows rows = data;
  const Doubles above = Doubles::all(tau);
  const Doubles below = Doubles::all(tau - 1);
  HalfDoubles loss = HalfDoubles::all(0);
  HalfDoubles size = HalfDoubles::all(0);
  for (Size t = 0; t < rows.count; t += kDoubleLanes) {
    const Doubles h = row_products(rows.z, t, rows.count, theta + rows.x.count);
    const Doubles magnitude = h.abs().root();
    const Doubles root = magnitude.with_sign(h);
    const Doubles residual = load(rows.y, t, rows.count) -
                             row_products(rows.x, t, rows.count, theta) - root;
    const Doubles w = load(rows.w, t, rows.count);
    root.store(state.root + t);
    residual.store(state.residual + t);
    loss = loss + (w * (above * residual).max(below * residual)).folded();
    size = size + (w * magnitude).folded();
  }
  return {loss.sum(), size.sum()};
}

QDAR_TARGET inline void distances(const Rows& data, RowState state,
                                  double floor, const double* units,
                                  double* distance) {
  const Rows rows = data;
  for (Size t = 0; t < rows.count; t += kDoubleLanes) {
    const Doubles speed =
        row_products<true>(rows.x, t, rows.count, units) +
        row_products<true>(rows.z, t, rows.count, units + rows.x.count) *
            slope(state.root + t, floor);
    (Doubles::load(state.residual + t).abs() / speed.max(Doubles::all(1e-200)))
        .store(distance + t);
  }
}

QDAR_TARGET inline void far_gradient(const Rows& data, RowState state,
                                     double floor, double tau,
                                     const double* distance, double reach,
                                     double* gradient) {
  const Rows rows = data;
  const Size terms = rows.x.count + rows.z.count;
  std::array<HalfDoubles, kMaxTerms> sums;
  for (Size j = 0; j < terms; ++j) sums[j] = HalfDoubles::all(0);
  for (Size t = 0; t < rows.count; t += kDoubleLanes) {
    const Doubles psi =
        Doubles::all(tau - 0.5) +
        Doubles::all(0.5).with_sign(Doubles::load(state.residual + t));
    const Doubles score =
        (psi * load(rows.w, t, rows.count))
            .if_greater(Doubles::load(distance + t), Doubles::all(reach));
    add_columns(rows.x, t, rows.count, score, sums.data());
    add_columns(rows.z, t, rows.count, score * slope(state.root + t, floor),
                sums.data() + rows.x.count);
  }
  for (Size j = 0; j < terms; ++j) gradient[j] = -sums[j].sum();
}

QDAR_TARGET inline void gram(Columns matrix, Size rows, const double* weight,
                             double* out) {
  std::array<HalfDoubles, kMaxTerms> sums;
  for (Size i = 0; i < matrix.count; ++i) {
    const Columns rest{matrix.values + i * matrix.stride, matrix.stride,
                       matrix.count - i};
    for (Size j = 0; j < rest.count; ++j) sums[j] = HalfDoubles::all(0);
    for (Size t = 0; t < rows; t += kDoubleLanes) {
      add_columns(rest, t, rows,
                  load(weight, t, rows) * load(rest.values, t, rows),
                  sums.data());
    }
    for (Size j = 0; j < rest.count; ++j) {
      out[i * matrix.count + i + j] = sums[j].sum();
    }
  }
}

QDAR_TARGET inline void combine(Columns matrix, Size rows,
                                const double* coefficients, double* out) {
  for (Size t = 0; t < rows; t += kDoubleLanes) {
    row_products(matrix, t, t + kDoubleLanes, coefficients).store(out + t);
  }
}

QDAR_INLINE void store_rounded(Doubles values, float* out) {
  std::array<double, kDoubleLanes> lanes;
  values.store(lanes.data());
  for (Size l = 0; l < kDoubleLanes; ++l) out[l] = static_cast<float>(lanes[l]);
}

QDAR_INLINE void store_columns(Columns matrix, Size row, Size rows,
                               const double* factors, Doubles by_row,
                               float* out) {
  for (Size j = 0; j < matrix.count; ++j) {
    const Doubles entry = load(matrix.values + j * matrix.stride, row, rows);
    store_rounded(entry * Doubles::all(factors[j]) * by_row,
                  out + j * kFloatLanes);
  }
}

QDAR_TARGET inline void fill_blocks(const Rows& data, Rescaling rescaling,
                                    float* blocks, double* weights) {
  // Beyond this size an observation counts by its sign alone, and would only
  // drown the others in rounding.
  constexpr double kLargestResponse = 1e3;
  const Rows rows = data;
  const Size width = (rows.x.count + rows.z.count + 2) * kFloatLanes;
  const Doubles least = Doubles::all(rows.z.count == 0 ? 1 : 1e-6);
  for (Size t = 0; t < rows.count; t += kDoubleLanes) {
    const Doubles volatility =
        row_products(rows.z, t, rows.count, rescaling.profile)
            .max(least)
            .root();
    const Doubles inverse = Doubles::all(1) / volatility;
    const Doubles y =
        load(rows.y, t, rows.count) / Doubles::all(rescaling.y_unit) * inverse;
    (load(rows.w, t, rows.count) * volatility).store(weights + t);
    float* out = blocks + t / kFloatLanes * width + t % kFloatLanes;
    store_rounded(y.max(Doubles::all(-kLargestResponse))
                      .min(Doubles::all(kLargestResponse)),
                  out);
    out += 2 * kFloatLanes;
    store_columns(rows.x, t, rows.count, rescaling.factors, inverse, out);
    store_columns(rows.z, t, rows.count, rescaling.factors + rows.x.count,
                  inverse * inverse, out + rows.x.count * kFloatLanes);
  }
}

// The smoothed loss goes by runs of blocks that stay in the nearest cache, in
// three loops that are each short enough for their rounds to overlap.
inline constexpr Size kRunBlocks = 16;
struct alignas(64) Run {
  std::array<float, kRunBlocks * kFloatLanes> values;
  QDAR_INLINE Floats get(Size block) const {
    return Floats::load(&values[block * kFloatLanes]);
  }
  QDAR_INLINE void set(Size block, Floats to) {
    to.store(&values[block * kFloatLanes]);
  }
};

// Blocks are `width` apart, and come in pairs.
QDAR_INLINE void run_products(const float* columns, Size count, Size width,
                              Size blocks, const float* coefficients,
                              Run& out) {
  for (Size b = 0; b < blocks; b += 2, columns += 2 * width) {
    Floats first = Floats::all(0);
    Floats second = Floats::all(0);
    for (Size j = 0; j < count; ++j) {
      const Floats coefficient = Floats::all(coefficients[j]);
      const float* column = columns + j * kFloatLanes;
      first = first + Floats::load(column) * coefficient;
      second = second + Floats::load(column + width) * coefficient;
    }
    out.set(b, first);
    out.set(b + 1, second);
  }
}

QDAR_INLINE void add_run(const float* columns, Size count, Size width,
                         Size blocks, const Run& factors, HalfFloats* sums) {
  for (Size b = 0; b < blocks; b += 2, columns += 2 * width) {
    const Floats first = factors.get(b);
    const Floats second = factors.get(b + 1);
    for (Size j = 0; j < count; ++j) {
      const float* column = columns + j * kFloatLanes;
      sums[j] = sums[j] + (Floats::load(column) * first).folded() +
                (Floats::load(column + width) * second).folded();
    }
  }
}

QDAR_INLINE void add_block(const float* columns, Size count, Floats factor,
                           HalfFloats* sums) {
  for (Size j = 0; j < count; ++j) {
    sums[j] =
        sums[j] + (Floats::load(columns + j * kFloatLanes) * factor).folded();
  }
}

QDAR_TARGET inline double smooth_loss(const Blocks& blocks, const double* theta,
                                      float tilt, Smoothing smoothing,
                                      double* gradient) {
  const Size location = blocks.location_terms;
  const Size scale = blocks.scale_terms;
  const Size terms = location + scale;
  std::array<float, kMaxTerms> coefficients;
  std::array<HalfFloats, kMaxTerms> sums;
  for (Size j = 0; j < terms; ++j) {
    coefficients[j] = static_cast<float>(theta[j]);
    sums[j] = HalfFloats::all(0);
  }
  const Floats half = Floats::all(0.5F);
  const Floats stiffness = Floats::all(0.5F / smoothing.kink);
  const Floats kink = Floats::all(smoothing.kink);
  const Floats cusp = Floats::all(smoothing.cusp);
  const Size width = blocks.stride;
  double total = 0;
  // Each row's x phi and z gamma, and then the loss's slopes in them.
  Run location_part;
  Run scale_part;
  for (Size first = 0; first < blocks.count; first += kRunBlocks) {
    const Size count = std::min(kRunBlocks, blocks.count - first);
    const float* y = blocks.values + first * width;
    const float* x = y + 2 * kFloatLanes;
    const float* z = x + location * kFloatLanes;
    run_products(x, location, width, count, coefficients.data(), location_part);
    run_products(z, scale, width, count, coefficients.data() + location,
                 scale_part);
    HalfFloats loss = HalfFloats::all(0);
    for (Size b = 0; b < count; ++b, y += width) {
      const Floats h = scale_part.get(b);
      const Floats inverse = Floats::all(1) / (h.abs() + cusp);
      const Floats inverse_root = inverse.root();
      const Floats residual =
          Floats::load(y) - location_part.get(b) - h * inverse_root;
      const Floats side =
          (residual * stiffness).min(half).max(Floats::all(-0.5F));
      const Floats w = Floats::load(y + kFloatLanes);
      const Floats score = w * (Floats::all(tilt) + side);
      loss = loss + (score * residual - w * side * side * kink).folded();
      location_part.set(b, score);
      scale_part.set(b, score * inverse_root * (half + half * cusp * inverse));
    }
    total += loss.sum();
    if (gradient == nullptr) continue;
    add_run(x, location, width, count, location_part, sums.data());
    add_run(z, scale, width, count, scale_part, sums.data() + location);
  }
  if (gradient == nullptr) return total;
  for (Size j = 0; j < terms; ++j) gradient[j] = -sums[j].sum();
  return total;
}

QDAR_TARGET inline void block_gram(const Blocks& blocks, double* out) {
  const Size terms = blocks.location_terms + blocks.scale_terms;
  std::array<HalfFloats, kMaxTerms> sums;
  for (Size i = 0; i < terms; ++i) {
    for (Size j = i; j < terms; ++j) sums[j] = HalfFloats::all(0);
    for (Size b = 0; b < blocks.count; ++b) {
      const float* block = blocks.values + b * blocks.stride;
      const float* column = block + (i + 2) * kFloatLanes;
      add_block(column, terms - i,
                Floats::load(block + kFloatLanes) * Floats::load(column),
                sums.data() + i);
    }
    for (Size j = i; j < terms; ++j) out[i * terms + j] = sums[j].sum();
  }
}

inline constexpr Kernels kKernels{evaluate,    distances, far_gradient,
                                  gram,        combine,   fill_blocks,
                                  smooth_loss, block_gram};

}  // namespace
}  // namespace qdar
