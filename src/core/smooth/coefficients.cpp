#include "core/smooth/coefficients.h"

#include <algorithm>
#include <cmath>

namespace qdar {
namespace {

constexpr double kPi = 3.14159265358979323846;
// The error of a share grows with it as that of a proportion does, but it is
// not 0 at the ends. It is as if they lay this much farther out.
constexpr double kShareMargin = 0.05;
// The points at which the rim of a confidence ellipse is read.
constexpr int kRimPoints = 360;

// A function of theta, near the estimate.
struct Linear {
  double value;
  Vector slopes;
};

double covariance_of(const Linear& one, const Linear& other,
                     const Matrix& covariance) {
  return one.slopes.dot(covariance.lazyProduct(other.slopes));
}

double error_of(const Linear& part, const Matrix& covariance) {
  return std::sqrt(std::max(covariance_of(part, part, covariance), 0.0));
}

// The scale of a typical row, as the terms make it up.
class TypicalScale {
 public:
  // `slopes` is the derivative of (phi, gamma, c), which are linear in the
  // body.
  TypicalScale(const SmoothCurves& curves, const Matrix& slopes,
               const Vector& typical)
      : slopes_(typical.asDiagonal() *
                slopes.middleRows(curves.form.locations, typical.size())),
        parts_(slopes_.lazyProduct(curves.theta)),
        sum_{parts_.sum(), slopes_.colwise().sum()} {}

  [[nodiscard]] const Linear& sum() const { return sum_; }

  [[nodiscard]] Linear share(Index j) const {
    const double value = parts_[j] / sum_.value;
    return {value,
            (slopes_.row(j).transpose() - value * sum_.slopes) / sum_.value};
  }

 private:
  Matrix slopes_;
  Vector parts_;
  Linear sum_;
};

// Moves a share by `step` on the arcsine scale, where its error is steady.
double moved_share(double share, double step) {
  constexpr double kWidth = 1 + 2 * kShareMargin;
  const double angle = std::asin(std::sqrt((share + kShareMargin) / kWidth));
  const double moved = angle + step / (kWidth * std::sin(2 * angle));
  const double root = std::sin(std::clamp(moved, 0.0, kPi / 2));
  return std::clamp(kWidth * root * root - kShareMargin, 0.0, 1.0);
}

// The derivative of the mean of each gamma's Bernstein coefficients.
Matrix mean_slopes(const SmoothForm& form) {
  Matrix out = Matrix::Zero(form.terms(), form.size());
  const Index width = form.degree + 1;
  out(form.locations, form.phis()) = 1;
  for (Index j = 1; j < form.scales; ++j) {
    out.row(form.locations + j)
        .segment(form.phis() + 1 + (j - 1) * width, width)
        .setConstant(1 / static_cast<double>(width));
  }
  return out;
}

// No coefficient of a gamma is negative, so at any level it is at least this
// part of its mean, which is known better.
double least_part(const SmoothForm& form, double level) {
  const auto degree = static_cast<double>(form.degree);
  return (degree + 1) * std::pow(std::min(level, 1 - level), degree);
}

// The range of share * quantile * |quantile| over their confidence ellipse.
Eigen::RowVector2d product_limits(const Linear& share, const Linear& quantile,
                                  double least, const Matrix& covariance,
                                  double critical) {
  const double share_error = error_of(share, covariance);
  const double error = error_of(quantile, covariance);
  const double both = share_error * error;
  const double phase = std::acos(
      both > 0 ? std::clamp(covariance_of(share, quantile, covariance) / both,
                            -1.0, 1.0)
               : 0);
  Vector rim(kRimPoints);
  for (int i = 0; i < kRimPoints; ++i) {
    const double angle = 2 * kPi * i / kRimPoints;
    const double root =
        quantile.value + critical * error * std::cos(angle - phase);
    rim[i] = root * std::abs(root) *
             std::max(moved_share(share.value,
                                  critical * share_error * std::cos(angle)),
                      least);
  }
  return {rim.minCoeff(), rim.maxCoeff()};
}

}  // namespace

Vector paper_coefficients(const SmoothCurves& curves, double level) {
  const Vector local = curves.at(level);
  const double c = local[curves.form.terms()];
  Vector out = local.head(curves.form.terms());
  out.tail(curves.form.scales) *= c * std::abs(c);
  return out;
}

Matrix paper_slopes(const SmoothCurves& curves, double level) {
  const Vector local = curves.at(level);
  Matrix out = direction_slopes(curves.form, local, curves.slopes(level));
  out.bottomRows(curves.form.scales) *= std::abs(local[curves.form.terms()]);
  return out;
}

Matrix paper_limits(const SmoothCurves& curves, const Matrix& covariance,
                    const Vector& typical, double level, double critical) {
  const SmoothForm& form = curves.form;
  const Vector local = curves.at(level);
  const Matrix slopes = curves.slopes(level);
  Matrix out(form.terms(), 2);
  for (Index j = 0; j < form.locations; ++j) {
    const double margin =
        critical * error_of({local[j], slopes.row(j)}, covariance);
    out.row(j) << local[j] - margin, local[j] + margin;
  }
  const TypicalScale scale(curves, slopes, typical);
  const TypicalScale mean(curves, mean_slopes(form), typical);
  const double root = std::sqrt(scale.sum().value);
  const double c = local[form.terms()];
  const Linear quantile{c * root, root * slopes.row(form.terms()).transpose() +
                                      c / (2 * root) * scale.sum().slopes};
  for (Index j = 0; j < form.scales; ++j) {
    const Linear usual = mean.share(j);
    const double least =
        j == 0
            ? 0
            : least_part(form, level) * mean.sum().value / scale.sum().value *
                  moved_share(usual.value,
                              -critical * error_of(usual, covariance));
    out.row(form.locations + j) =
        product_limits(scale.share(j), quantile, least, covariance, critical) /
        typical[j];
  }
  return out;
}

}  // namespace qdar
