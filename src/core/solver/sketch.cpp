#include "core/solver/sketch.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/symmetric.h"

namespace qdar {

Sketch::Sketch(const Rows& rows, double y_unit, const Vector& units,
               const Restrictions& restrictions)
    : location_terms_(rows.x.count), profile_(Vector::Zero(rows.z.count)) {
  const Index step = (rows.count + kMaxRows - 1) / kMaxRows;
  rows_ = (rows.count + step - 1) / step;
  for (Index j = 0; j < rows.z.count; ++j) {
    const double* column = rows.z.values + j * rows.z.stride;
    bool negative = false;
    for (Index t = 0; t < rows.count; t += step) negative |= column[t] < 0;
    if (negative) continue;
    profile_[j] = j == 0 ? 1 : 0.25 / static_cast<double>(rows.z.count - 1);
  }
  const double* first = std::find_if(rows.y, rows.y + rows.count - 1,
                                     [](double y) { return y != 0; });
  orientation_ = *first < 0 ? -1 : 1;
  fill(rows, y_unit, units, step);
  describe_response();
  factor_gram(restrictions);
}

void Sketch::fill(const Rows& rows, double y_unit, const Vector& units,
                  Index step) {
  // Beyond this size an observation counts by its sign alone, and would only
  // drown the others in rounding.
  constexpr double kLargestResponse = 1e3;
  const Index width = (units.size() + 2) * kFloatLanes;
  values_.assign(blocks().count * width, 0);
  Vector weights(rows_);
  const Vector factors = units / y_unit;
  const double* scale_factors = factors.data() + rows.x.count;
  for (Index i = 0; i < rows_; i += kFloatLanes) {
    const Index lanes = std::min(kFloatLanes, rows_ - i);
    const Index t = i * step;
    std::array<double, kFloatLanes> inverse{};
    std::array<double, kFloatLanes> inverse_root{};
    inverse.fill(rows.z.count == 0 ? 1 : 0);
    for (Index j = 0; j < rows.z.count; ++j) {
      const double* z = rows.z.values + j * rows.z.stride + t;
      const double factor = profile_[j] * scale_factors[j] / y_unit;
      for (Index l = 0; l < lanes; ++l) inverse[l] += factor * z[l * step];
    }
    float* out = values_.data() + i / kFloatLanes * width;
    for (Index l = 0; l < lanes; ++l) {
      const double volatility = std::sqrt(inverse[l]);
      inverse_root[l] = 1 / volatility;
      inverse[l] = inverse_root[l] * inverse_root[l];
      weights[i + l] = rows.w[t + l * step] * volatility;
      out[l] = static_cast<float>(
          std::clamp(rows.y[t + l * step] / y_unit * inverse_root[l],
                     -kLargestResponse, kLargestResponse));
    }
    out += 2 * kFloatLanes;
    const auto copy = [&](Columns from, const double* by_column, double common,
                          const auto& by_row) {
      for (Index j = 0; j < from.count; ++j, out += kFloatLanes) {
        const double* column = from.values + j * from.stride + t;
        const double factor = by_column[j] * common;
        for (Index l = 0; l < lanes; ++l) {
          out[l] = static_cast<float>(column[l * step] * factor * by_row[l]);
        }
      }
    };
    copy(rows.x, factors.data(), 1, inverse_root);
    copy(rows.z, scale_factors, 1 / y_unit, inverse);
  }
  const double total = weights.sum();
  loss_scale_ = total * y_unit * static_cast<double>(step);
  const double share = total > 0 ? 1 / total : 0;
  for (Index i = 0; i < rows_; ++i) {
    // Subnormal numbers are slow, and weights so small decide nothing.
    const double weight = weights[i] * share;
    values_[i / kFloatLanes * width + kFloatLanes + i % kFloatLanes] =
        weight > 1e-15 ? static_cast<float>(weight) : 0;
  }
}

void Sketch::describe_response() {
  constexpr float kLargest = 10;
  const Index width = (location_terms_ + profile_.size() + 2) * kFloatLanes;
  const auto weighted_sum = [&](const auto& value) {
    std::array<float, kFloatLanes> sums{};
    for (Index b = 0; b < blocks().count; ++b) {
      const float* y = values_.data() + b * width;
      const float* w = y + kFloatLanes;
      for (Index l = 0; l < kFloatLanes; ++l) {
        const float limited = std::min(std::max(y[l], -kLargest), kLargest);
        sums[l] += w[l] * value(limited, w[l]);
      }
    }
    double total = 0;
    for (const float sum : sums) total += sum;
    return total;
  };
  centre_ = weighted_sum([](float y, float) { return y; });
  const auto centre = static_cast<float>(centre_);
  const double deviation =
      weighted_sum([&](float y, float) { return std::abs(y - centre); });
  spread_ = std::max(deviation / std::log(4.0), 1e-4);
  effective_rows_ =
      1 / std::max(weighted_sum([](float, float w) { return w; }), 1e-9);
}

void Sketch::factor_gram(const Restrictions& restrictions) {
  const Index terms = location_terms_ + profile_.size();
  gram_.setZero(terms, terms);
  kernels().block_gram(blocks(), gram_.data());
  for (Index j = 0; j < terms; ++j) {
    for (Index i = 0; i < j; ++i) gram_(i, j) = gram_(j, i);
  }
  // The ridge covers the rounding of single precision.
  Matrix ridged = gram_;
  ridged.diagonal() = gram_.diagonal().array() * (1 + 1e-5) + 1e-20;
  for (Index j = 0; j < terms; ++j) {
    if (restrictions.holds(j)) set_apart(ridged, j);
  }
  const Eigen::LLT<Matrix> factor(ridged);
  const bool factored = factor.info() == Eigen::Success && ridged.allFinite();
  inverse_factor_.setIdentity(terms, terms);
  clearly_full_rank_ = factored;
  for (Index j = 0; j < terms; ++j) {
    if (restrictions.holds(j)) {
      inverse_factor_(j, j) = 0;
    } else if (factored) {
      factor.matrixU().solveInPlace(inverse_factor_.col(j));
      const double pivot = factor.matrixLLT()(j, j);
      clearly_full_rank_ &=
          gram_(j, j) > 1e-15 && pivot * pivot > 1e-2 * gram_(j, j);
    }
  }
}

}  // namespace qdar
