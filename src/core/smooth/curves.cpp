#include "core/smooth/curves.h"

#include <algorithm>
#include <cmath>

#include "core/composite/innovations.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

constexpr double kEdge = smooth_level(0);
// The step of the numerical derivative in a tail's shape.
constexpr double kShapeStep = 1e-5;

double logit(double level) { return std::log(level / (1 - level)); }

Vector bernstein(Index degree, double level) {
  Vector values = Vector::Unit(degree + 1, 0);
  for (Index order = 1; order <= degree; ++order) {
    for (Index i = order; i > 0; --i) {
      values[i] = (1 - level) * values[i] + level * values[i - 1];
    }
    values[0] *= 1 - level;
  }
  return values;
}

// How far c lies from its outermost level, in a tail whose mean is 1.
double tail_stretch(double level, double shape) {
  const double fraction = std::min(std::min(level, 1 - level) / kEdge, 1.0);
  return std::copysign(ParetoTail{1, shape}.distance(fraction), level - 0.5);
}

Index tail_position(const SmoothForm& form, double level) {
  return form.body() + (level < 0.5 ? 0 : 2);
}

}  // namespace

Matrix SmoothForm::basis(double level) const {
  level = std::clamp(level, kEdge, 1 - kEdge);
  const Vector polynomials = bernstein(degree, level);
  Matrix out = Matrix::Zero(terms() + 1, body());
  Index column = 0;
  for (Index j = 0; j < terms(); ++j) {
    if (j == locations) {
      out(j, column++) = 1;
      continue;
    }
    for (Index i = 0; i <= degree; ++i) out(j, column++) = polynomials[i];
  }
  const Index k = std::clamp<Index>(static_cast<Index>(level / kEdge) - 1, 0,
                                    kSmoothLevels - 2);
  const double from = logit(smooth_level(k));
  const double part =
      (logit(level) - from) / (logit(smooth_level(k + 1)) - from);
  out(terms(), column + k) = 1 - part;
  out(terms(), column + k + 1) = part;
  return out;
}

Vector SmoothForm::from_constants(const VectorView& constants) const {
  Vector theta(body());
  Index position = 0;
  for (Index j = 0; j < terms(); ++j) {
    const Index count = j == locations ? 1 : degree + 1;
    theta.segment(position, count).setConstant(constants[j]);
    position += count;
  }
  theta.tail(kSmoothLevels) = constants.tail(kSmoothLevels);
  return theta;
}

Vector SmoothCurves::at(double level) const {
  Vector local = form.basis(level).lazyProduct(theta.head(form.body()));
  const Index tail = tail_position(form, level);
  local[form.terms()] += theta[tail] * tail_stretch(level, theta[tail + 1]);
  return local;
}

Matrix SmoothCurves::slopes(double level) const {
  Matrix out = Matrix::Zero(form.terms() + 1, form.size());
  out.leftCols(form.body()) = form.basis(level);
  const Index tail = tail_position(form, level);
  const double shape = theta[tail + 1];
  const double stretch = tail_stretch(level, shape);
  out(form.terms(), tail) = stretch;
  out(form.terms(), tail + 1) =
      theta[tail] * (tail_stretch(level, shape + kShapeStep) - stretch) /
      kShapeStep;
  return out;
}

LevelTrack::LevelTrack(const SmoothSample& sample, const VectorView& local)
    : scale(Vector::Zero(sample.y.size())), residuals(sample.y) {
  const Index locations = sample.x.cols();
  for (Index j = 0; j < sample.z.cols(); ++j) {
    scale += local[locations + j] * sample.z.col(j);
  }
  scale = scale.cwiseSqrt();
  for (Index j = 0; j < locations; ++j) residuals -= local[j] * sample.x.col(j);
  residuals -= local[local.size() - 1] * scale;
}

Matrix direction_slopes(const SmoothForm& form, const Vector& local,
                        const Matrix& slopes) {
  Matrix out = slopes.topRows(form.terms());
  for (Index j = form.locations; j < form.terms(); ++j) {
    out.row(j) = local[form.terms()] * slopes.row(j) +
                 2 * local[j] * slopes.row(form.terms());
  }
  return out;
}

Matrix level_directions(const SmoothSample& sample, const VectorView& scale) {
  Matrix out(sample.y.size(), sample.x.cols() + sample.z.cols());
  out.leftCols(sample.x.cols()) = sample.x;
  const Vector slope = 0.5 / scale.array();
  out.rightCols(sample.z.cols()) = slope.asDiagonal() * sample.z;
  return out;
}

Matrix weighted_gram(const Matrix& directions, const Vector& weights) {
  Matrix gram = Matrix::Zero(directions.cols(), directions.cols());
  add_symmetric_product(directions, weights.asDiagonal() * directions,
                        directions.rows(), gram);
  return gram;
}

Matrix cross_product(const Matrix& left, const Matrix& right) {
  Matrix out(left.cols(), right.cols());
  for (Index j = 0; j < right.cols(); ++j) {
    for (Index i = 0; i < left.cols(); ++i) {
      out(i, j) =
          inner_product(left.col(i).data(), right.col(j).data(), left.rows());
    }
  }
  return out;
}

}  // namespace qdar
