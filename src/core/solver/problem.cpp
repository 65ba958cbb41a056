#include "core/solver/problem.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/support/large_pages.h"
#include "core/support/random.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// The median size of a few of the values that are not 0.
double typical_size(const double* values, Index count) {
  constexpr Index kSample = 31;
  std::array<double, kSample> sizes{};
  const Index step = std::max<Index>(1, count / kSample);
  Index found = 0;
  for (Index t = 0; t < count && found < kSample;) {
    if (values[t] != 0) sizes[found++] = std::abs(values[t]);
    t += values[t] != 0 ? step : 1;
  }
  if (found == 0) return 1;
  std::nth_element(sizes.begin(), sizes.begin() + found / 2,
                   sizes.begin() + found);
  return sizes[found / 2];
}

Rows checked_rows(const VectorView& y, const MatrixView& x, const MatrixView& z,
                  const VectorView& w) {
  const Index terms = x.cols() + z.cols();
  if (x.rows() != y.size() || z.rows() != y.size() || w.size() != y.size() ||
      y.size() < 1 || terms < 1 || terms > kMaxTerms) {
    throw std::invalid_argument("The design has the wrong dimensions.");
  }
  return {y.size(), y.data(), w.data(),
          Columns{x.data(), x.outerStride(), x.cols()},
          Columns{z.data(), z.outerStride(), z.cols()}};
}

Vector coefficient_units(const Rows& rows, double y_unit) {
  Vector units(rows.x.count + rows.z.count);
  for (Index j = 0; j < rows.x.count; ++j) {
    units[j] =
        y_unit / typical_size(rows.x.values + j * rows.x.stride, rows.count);
  }
  for (Index j = 0; j < rows.z.count; ++j) {
    units[rows.x.count + j] =
        y_unit * y_unit /
        typical_size(rows.z.values + j * rows.z.stride, rows.count);
  }
  return units;
}

Restrictions checked(Restrictions restrictions, const Rows& rows) {
  restrictions.check(rows.x.count + rows.z.count);
  return restrictions;
}

// Rows are scaled to one length first, so that no outlier hides the others.
// `first` is the number of the design's first coefficient.
bool has_full_rank(const MatrixView& design, Index first, const Vector& units,
                   const Restrictions& restrictions,
                   const VectorView& weights) {
  if (design.cols() == 0) return true;
  Vector row_weights = Vector::Zero(design.rows());
  for (Index j = 0; j < design.cols(); ++j) {
    if (!restrictions.leaves_alone(first + j)) continue;
    row_weights += (design.col(j) * units[first + j]).cwiseAbs2();
  }
  for (Index t = 0; t < design.rows(); ++t) {
    const bool counts = weights[t] > 0 && row_weights[t] > 0;
    row_weights[t] = counts ? 1 / row_weights[t] : 0;
  }
  Matrix gram = Matrix::Zero(design.cols(), design.cols());
  kernels().gram({design.data(), design.outerStride(), design.cols()},
                 design.rows(), row_weights.data(), gram.data());
  for (Index j = 0; j < design.cols(); ++j) {
    if (!restrictions.leaves_alone(first + j)) set_apart(gram, j);
  }
  if (!(gram.diagonal().array() > 0).all()) return false;
  const Vector scaling = gram.diagonal().cwiseSqrt().cwiseInverse();
  const Eigen::LLT<Matrix> factor(scaling.asDiagonal() * gram *
                                  scaling.asDiagonal());
  return factor.info() == Eigen::Success &&
         (factor.matrixLLT().diagonal().array() > 1e-6).all();
}

}  // namespace

Problem::Problem(const VectorView& y, const MatrixView& location_design,
                 const MatrixView& scale_design, const VectorView& weights,
                 Restrictions restrictions, Runner* runner)
    : rows_(checked_rows(y, location_design, scale_design, weights)),
      restrictions_(checked(std::move(restrictions), rows_)),
      free_terms_(rows_.x.count + rows_.z.count -
                  restrictions_.fixed.array().isFinite().count()),
      y_unit_(typical_size(y.data(), y.size())),
      units_(coefficient_units(rows_, y_unit_)),
      total_weight_(weights.sum()),
      sketch_(rows_, y_unit_, units_, restrictions_, runner),
      jittered_rows_(rows_),
      full_rank_(
          sketch_.clearly_full_rank() ||
          (has_full_rank(location_design, 0, units_, restrictions_, weights) &&
           has_full_rank(scale_design, rows_.x.count, units_, restrictions_,
                         weights))) {
  allocate(jittered_y_, y.size());
  Random random(0, 0);
  const double size = 2 * kJitter * y_unit_ * sketch_.orientation();
  for (Index t = 0; t < y.size(); ++t) {
    jittered_y_[t] = y[t] + size * (random.uniform() - 0.5);
  }
  jittered_rows_.y = jittered_y_.data();
}

void Problem::hold(Index term, double value) {
  if (term < 0 || term >= terms() || !restrictions_.holds(term) ||
      !std::isfinite(value)) {
    throw std::invalid_argument(
        "Only a fixed coefficient can be moved, and to a finite value.");
  }
  restrictions_.fixed[term] = value;
}

}  // namespace qdar
