#include "core/inference/density.h"

#include <algorithm>
#include <cmath>

#include "core/model/model.h"
#include "core/support/sample_quantile.h"

namespace qdar {

double bandwidth(BandwidthRule rule, double tau, double normal_quantile,
                 double n) {
  constexpr double kTwoPi = 6.283185307179586;
  constexpr double kCritical = 1.959963984540054;  // z_alpha at alpha = 0.05
  const double square = normal_quantile * normal_quantile;
  // f^2 / (2 x^2 + 1) for the normal density f, the core of both rules.
  const double shape = std::exp(-square) / kTwoPi / (2 * square + 1);
  const double width = rule == BandwidthRule::kBofinger
                           ? std::pow(4.5 * shape * shape / n, 0.2)
                           : std::cbrt(1.5 * kCritical * kCritical * shape / n);
  const double room = 0.9 * std::min(tau, 1 - tau);
  return width > 0 ? std::min(width, room) : room;
}

Density residual_density(const MatrixView& location_design,
                         const MatrixView& scale_design,
                         const Neighbours& neighbours) {
  Vector gaps =
      conditional_quantiles(location_design, scale_design, neighbours.upper);
  gaps -=
      conditional_quantiles(location_design, scale_design, neighbours.lower);
  gaps = gaps.cwiseAbs();
  const double typical = sample_quantile(gaps, 0.5);
  for (Index t = 0; t < gaps.size(); ++t) {
    gaps[t] = 2 * neighbours.bandwidth / std::max(gaps[t], typical / 4);
  }
  return {std::move(gaps), typical};
}

}  // namespace qdar
