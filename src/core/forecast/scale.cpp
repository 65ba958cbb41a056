#include "core/forecast/scale.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "core/model/model.h"

namespace qdar {
namespace {

// The fraction of the mean square of returns that their mean and their last
// value explain stays below this, plus what chance adds in a short sample.
constexpr double kMostExplained = 0.25;
constexpr double kChance = 6;

// No quantile of a series this many standard deviations from 0 should cross it.
constexpr double kRemote = 6;

// Least squares on a constant and `x`, fitted to the leading rows.
Vector linear_mean(const MatrixView& x, const VectorView& y,
                   const VectorView& weights) {
  const Index rows = y.size();
  const Vector used = (weights.array() > 0).cast<double>();
  const double count = used.sum();
  const double level = y.dot(used) / count;
  Matrix centred = x;
  for (Index j = 0; j < x.cols(); ++j) {
    // In two steps, so that a constant column becomes exactly 0.
    centred.col(j).array() -= x(0, j);
    centred.col(j).array() -= centred.col(j).head(rows).dot(used) / count;
  }
  Matrix gram(x.cols(), x.cols());
  Vector cross(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const Vector column = centred.col(j).head(rows).cwiseProduct(used);
    cross[j] = column.dot((y.array() - level).matrix());
    for (Index i = j; i < x.cols(); ++i) {
      gram(i, j) = gram(j, i) = column.dot(centred.col(i).head(rows));
    }
    // The ridge serves dummies that sum to a constant.
    gram(j, j) = gram(j, j) > 0 ? gram(j, j) * (1 + 1e-10) : 1;
  }
  const Vector slopes = Eigen::LLT<Matrix>(gram).solve(cross);
  return (centred * slopes).array() + level;
}

}  // namespace

bool is_like_returns(const VectorView& y) {
  const auto n = static_cast<double>(y.size());
  const double mean = y.mean();
  const auto centred = y.array() - mean;
  const double variance = centred.square().mean();
  const Index pairs = y.size() - 1;
  const double covariance =
      std::max(0.0, (centred.head(pairs) * centred.tail(pairs)).sum() / n);
  return mean * mean + covariance * covariance / variance <=
         (kMostExplained + kChance / n) * (mean * mean + variance);
}

bool has_usual_side(const VectorView& y) {
  const double mean = y.mean();
  return is_like_returns(y) ||
         std::abs(mean) >
             kRemote * std::sqrt((y.array() - mean).square().mean());
}

ScaleRule::ScaleRule(const Terms& terms, Index modelled, const MatrixView& x,
                     const VectorView& y, double center,
                     const VectorView& weights)
    : counted_(Vector::Zero(x.cols())), mean_(Vector::Zero(x.rows())) {
  const bool has_mean = std::any_of(
      terms.location.begin(), terms.location.end(),
      [](const Term& term) { return term.is_size || is_average(term); });
  if (terms.location.empty() || (terms.scale.empty() && !has_mean)) return;
  // A regressor, or a lag of what is unlike returns, can move the mean and the
  // spread alike. The scale is then the quantile's distance from the mean.
  const bool has_regressor =
      std::any_of(terms.location.begin(), terms.location.end(),
                  [&](const Term& term) { return term.column >= modelled; });
  if (has_regressor || !is_like_returns(y)) {
    counted_.setOnes();
    mean_ = linear_mean(x, y, weights).array() - center;
    return;
  }
  // The mean of returns is about 0, so all of an intercept is scale.
  for (Index j = 0; j < x.cols(); ++j) {
    const Term& term = terms.location[j];
    counted_[j] = static_cast<double>(is_constant(term) || term.is_size);
  }
}

Vector ScaleRule::scale_part(const MatrixView& x, const VectorView& phi,
                             const VectorView& h) const {
  if (counted_.sum() == 0) return h;
  const Vector counted = phi.cwiseProduct(counted_);
  const Vector scale = h.unaryExpr(&signed_sqrt) + x * counted - mean_;
  return scale.cwiseProduct(scale.cwiseAbs());
}

}  // namespace qdar
