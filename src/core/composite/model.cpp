#include "core/composite/model.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

// Still days take the scale down to this part of the long-run size at most,
// whatever gamma is.
constexpr double kLeastScale = 0.01;
// The location may cover this part of the way from a tail's start to 0.
constexpr double kLocationReach = 0.9;
// From this phi on a tail does cross 0, so the location may also go as far as
// a last value of this many scales takes it.
constexpr double kPersistent = 0.3;
constexpr double kUsualValue = 4;
// The memory of the ratio between the sizes of the series and of another
// column.
constexpr double kRatioDecay = 0.99;

}  // namespace

double CompositeFit::scale(double variance, double long_run) {
  return std::sqrt(std::max(variance, kLeastScale * kLeastScale * long_run));
}

double CompositeFit::location(double linear, double scale) const {
  const double most = -kLocationReach * scale * innovations.knots.front();
  const double least = -kLocationReach * scale * innovations.knots.back();
  const double usual = phi[0] > kPersistent ? phi[0] * kUsualValue * scale : 0;
  if (most >= 0) linear = std::min(linear, std::max(most, usual));
  return least <= 0 ? std::max(linear, std::min(least, -usual)) : linear;
}

Matrix composite_data(const MatrixView& raw) {
  Matrix data = raw;
  for (Index j = 1; j < data.cols(); ++j) {
    double own = 0;
    double other = 0;
    for (Index t = 0; t < data.rows(); ++t) {
      // A 0 is a closed market or a missing high and low: the series stands in.
      if (data(t, j) == 0) {
        data(t, j) = data(t, 0);
        continue;
      }
      own = kRatioDecay * own + std::abs(data(t, 0));
      other = kRatioDecay * other + std::abs(data(t, j));
      data(t, j) *= own / other;
    }
  }
  return data;
}

double side_factor(const Term& term) {
  if (term.side == Side::kAll) return 1;
  return term.power == 1 ? 4 : 2;
}

Design composite_design(const MatrixView& data, const Terms& terms) {
  const Index first = memory(terms);
  if (first > data.rows()) {
    throw std::invalid_argument("The history is shorter than its terms.");
  }
  Design design = build_design(data, terms, first, data.rows() - first + 1);
  for (Index j = 0; j < design.scale.cols(); ++j) {
    design.scale.col(j) *= side_factor(terms.scale[j]);
  }
  return design;
}

// Row by row, so that a time's result does not depend on the number of rows.
Track composite_track(const CompositeFit& fit, const MatrixView& x,
                      const MatrixView& z) {
  Track track{Vector(z.rows()), Vector(z.rows())};
  for (Index t = 0; t < z.rows(); ++t) {
    track.scale[t] = CompositeFit::scale(z.row(t).dot(fit.gamma), z(t, 0));
    track.location[t] = fit.location(x.row(t).dot(fit.phi), track.scale[t]);
  }
  return track;
}

}  // namespace qdar
