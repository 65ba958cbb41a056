#include "core/composite/objective.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/kernels/simd.h"
#include "core/support/sample_quantile.h"

namespace qdar {
namespace {

// The start and the curvature need be rough only, and look at this many rows.
constexpr Index kSampledRows = 512;
// The least scale, which keeps the padding's 0 / 0 out of the sums.
constexpr double kPaddingScale = 1e-8;
// Half of the span of levels over which a density is taken, as a part of the
// level's distance from 0 or 1.
constexpr double kDensitySpan = 0.6;

// Evenly spaced rows, in increasing order of y / scale.
std::vector<double> sampled_errors(const Matrix& data, Index rows,
                                   const Vector& gamma) {
  const Index count = std::min(rows, kSampledRows);
  std::vector<double> errors(count);
  for (Index i = 0; i < count; ++i) {
    const auto row = data.row(i * rows / count);
    errors[i] = row[0] / std::max(std::sqrt(row.tail(gamma.size()).dot(gamma)),
                                  kPaddingScale);
  }
  sort_values(errors);
  return errors;
}

// Between two values, a stock's model takes the upper and its mirror image the
// lower. Where the two are mixed, rounding must not choose for them.
double at_level(const std::vector<double>& sorted, double level, double falls) {
  const double place = level * static_cast<double>(sorted.size());
  const double rounding = falls == 1 ? 0 : 1e-9;
  return falls * sorted[static_cast<Index>(place + rounding)] +
         (1 - falls) * sorted[static_cast<Index>(place - rounding)];
}

}  // namespace

CompositeObjective::CompositeObjective(const VectorView& y, const MatrixView& x,
                                       const MatrixView& z, const VectorView& w,
                                       const CompositeLoss& loss)
    : loss_(loss),
      rows_(y.size()),
      phis_(x.cols()),
      gammas_(z.cols()),
      data_(padded(rows_), 1 + phis_ + gammas_) {
  data_.bottomRows(data_.rows() - rows_).setZero();
  data_.col(0).head(rows_) = w.cwiseProduct(y);
  data_.block(0, 1, rows_, phis_) = w.asDiagonal() * x;
  data_.topRightCorner(rows_, gammas_) = w.cwiseAbs2().asDiagonal() * z;
}

Vector CompositeObjective::start() const {
  const auto errors = sampled_errors(data_, rows_, loss_.shares);
  Vector theta = Vector::Zero(phis_ + gammas_ + loss_.levels.size());
  theta.segment(phis_, gammas_) = loss_.shares;
  for (Index k = 0; k < loss_.levels.size(); ++k) {
    theta[phis_ + gammas_ + k] = at_level(errors, loss_.levels[k], loss_.falls);
  }
  return theta;
}

double CompositeObjective::evaluate(const Vector& theta,
                                    Vector& gradient) const {
  using Pack = HalfDoubles;
  const Index terms = phis_ + gammas_;
  const Index levels = loss_.levels.size();
  const Index stride = data_.rows();
  const Pack kink = Pack::all(loss_.kink);
  const Pack less_kink = Pack::all(-loss_.kink);
  const Pack half = Pack::all(0.5);
  // With v the residual r clamped to the kink, 2 kink psi = tilt + v, and
  // 2 kink rho = (tilt + v) r - v^2 / 2, up to a constant.
  std::vector<Pack> values(theta.size());
  std::vector<Pack> tilts(levels);
  for (Index j = 0; j < theta.size(); ++j) values[j] = Pack::all(theta[j]);
  for (Index k = 0; k < levels; ++k) {
    tilts[k] = Pack::all((2 * loss_.levels[k] - 1) * loss_.kink);
  }
  std::vector<Pack> sums(theta.size(), Pack::all(0));
  Pack squares = Pack::all(0);
  Pack products = Pack::all(0);
  for (Index t = 0; t < stride; t += Pack::kLanes) {
    const auto column = [&](Index j) {
      return Pack::load(data_.data() + (j + 1) * stride + t);
    };
    Pack centred = column(-1);
    Pack variance = Pack::all(kPaddingScale * kPaddingScale);
    for (Index j = 0; j < phis_; ++j) centred = centred - values[j] * column(j);
    for (Index j = phis_; j < terms; ++j) {
      variance = variance + values[j] * column(j);
    }
    const Pack scale = variance.root();
    Pack by_location = Pack::all(0);
    Pack by_scale = Pack::all(0);
    for (Index k = 0; k < levels; ++k) {
      const Pack quantile = values[terms + k];
      const Pack clamped =
          (centred - quantile * scale).min(kink).max(less_kink);
      const Pack psi = tilts[k] + clamped;
      squares = squares + clamped * clamped;
      by_location = by_location + psi;
      by_scale = by_scale + psi * quantile;
      sums[terms + k] = sums[terms + k] + psi * scale;
    }
    products = products + (by_location * centred - by_scale * scale);
    by_scale = half * by_scale / scale;
    for (Index j = 0; j < phis_; ++j) {
      sums[j] = sums[j] + by_location * column(j);
    }
    for (Index j = phis_; j < terms; ++j) {
      sums[j] = sums[j] + by_scale * column(j);
    }
  }
  const double unit = 2 * loss_.kink * static_cast<double>(levels);
  gradient.resize(theta.size());
  for (Index j = 0; j < theta.size(); ++j) gradient[j] = -sums[j].sum() / unit;
  return (products.sum() - squares.sum() / 2) / unit;
}

// The sum over levels of f_k sum_t qdot qdot' / scale_t, where qdot is
// (X_t, c_k Z_t / (2 scale_t), scale_t at level k).
Matrix CompositeObjective::curvature(const Vector& theta) const {
  const Index terms = phis_ + gammas_;
  const Vector gamma = theta.segment(phis_, gammas_);
  const Index count = std::min(rows_, kSampledRows);
  Matrix gram = Matrix::Zero(terms + 1, terms + 1);
  Vector slopes(terms + 1);
  for (Index i = 0; i < count; ++i) {
    const auto row = data_.row(i * rows_ / count);
    const double scale =
        std::max(std::sqrt(row.tail(gammas_).dot(gamma)), kPaddingScale);
    slopes << row.segment(1, phis_).transpose(),
        row.tail(gammas_).transpose() / (2 * scale), scale;
    gram.noalias() += slopes.lazyProduct(slopes.transpose() / scale);
  }
  const auto errors = sampled_errors(data_, rows_, gamma);
  Matrix curvature = Matrix::Zero(theta.size(), theta.size());
  for (Index k = 0; k < loss_.levels.size(); ++k) {
    const double level = loss_.levels[k];
    const double span = kDensitySpan * std::min(level, 1 - level);
    const double width = at_level(errors, level + span, loss_.falls) -
                         at_level(errors, level - span, loss_.falls);
    const double density = 2 * span / std::max(width, loss_.kink);
    slopes.setOnes();
    slopes.segment(phis_, gammas_).setConstant(theta[terms + k]);
    for (Index i = 0; i <= terms; ++i) {
      for (Index j = 0; j <= terms; ++j) {
        curvature(i < terms ? i : terms + k, j < terms ? j : terms + k) +=
            density * slopes[i] * slopes[j] * gram(i, j);
      }
    }
  }
  return curvature * static_cast<double>(rows_) /
         static_cast<double>(count * loss_.levels.size());
}

}  // namespace qdar
