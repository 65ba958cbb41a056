// The kernels of kernels.h, compiled once for each instruction set.
#pragma once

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

QDAR_INLINE Floats block_products(const float* columns, Size count,
                                  const float* coefficients) {
  Floats sum = Floats::all(0);
  for (Size j = 0; j < count; ++j) {
    sum = sum + Floats::load(columns + j * kFloatLanes) *
                    Floats::all(coefficients[j]);
  }
  return sum;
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
  // Single precision sums are emptied into a double before they grow long.
  constexpr Size kBlocksPerSum = 16;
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
  double total = 0;
  HalfFloats loss = HalfFloats::all(0);
  const float* block = blocks.values;
  for (Size i = 1; i <= blocks.count; ++i, block += (terms + 2) * kFloatLanes) {
    const float* x = block + 2 * kFloatLanes;
    const float* z = x + location * kFloatLanes;
    const Floats h = block_products(z, scale, coefficients.data() + location);
    const Floats cusp = Floats::all(smoothing.cusp);
    const Floats inverse = Floats::all(1) / (h.abs() + cusp);
    const Floats inverse_root = inverse.root();
    const Floats residual = Floats::load(block) -
                            block_products(x, location, coefficients.data()) -
                            h * inverse_root;
    const Floats side =
        (residual * stiffness).min(half).max(Floats::all(-0.5F));
    const Floats w = Floats::load(block + kFloatLanes);
    const Floats score = w * (Floats::all(tilt) + side);
    loss = loss +
           (score * residual - w * side * side * Floats::all(smoothing.kink))
               .folded();
    add_block(x, location, score, sums.data());
    add_block(z, scale, score * inverse_root * (half + half * cusp * inverse),
              sums.data() + location);
    if (i % kBlocksPerSum == 0) {
      total += loss.sum();
      loss = HalfFloats::all(0);
    }
  }
  for (Size j = 0; j < terms; ++j) gradient[j] = -sums[j].sum();
  return total + loss.sum();
}

QDAR_TARGET inline void block_gram(const Blocks& blocks, double* out) {
  const Size terms = blocks.location_terms + blocks.scale_terms;
  std::array<HalfFloats, kMaxTerms> sums;
  for (Size i = 0; i < terms; ++i) {
    for (Size j = i; j < terms; ++j) sums[j] = HalfFloats::all(0);
    for (Size b = 0; b < blocks.count; ++b) {
      const float* block = blocks.values + b * (terms + 2) * kFloatLanes;
      const float* column = block + (i + 2) * kFloatLanes;
      add_block(column, terms - i,
                Floats::load(block + kFloatLanes) * Floats::load(column),
                sums.data() + i);
    }
    for (Size j = i; j < terms; ++j) out[i * terms + j] = sums[j].sum();
  }
}

inline constexpr Kernels kKernels{evaluate, distances,   far_gradient, gram,
                                  combine,  smooth_loss, block_gram};

}  // namespace
}  // namespace qdar
