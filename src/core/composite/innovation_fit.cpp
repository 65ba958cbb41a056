#include "core/composite/innovation_fit.h"

#include <algorithm>
#include <cmath>

namespace qdar {
namespace {

// Daily returns over their recent mean size have much the same distribution in
// every market: a logistic centre, and a lower tail that is a little the
// longer. These are averages over the series that inst/bench/daily.R marks
// "choice".
constexpr double kTypicalMedian = 0.02;
constexpr double kTypicalSpread = 0.685;
constexpr ParetoTail kTypicalLower{0.78, 0.08};
constexpr ParetoTail kTypicalUpper{0.70, 0.06};

// The typical distribution counts as this many observations.
constexpr double kTypicalRows = 1000;
constexpr double kTypicalShapeRows = 3000;
// The standard error of an outer knot or of a tail's mean, times sqrt(rows).
constexpr double kTailError = 2.6;
// Squared gaps up to this multiple of the expected are put down to chance.
constexpr double kChanceGap = 2;
// The range of shapes. From 1 on there would be no Expected Shortfall.
constexpr double kLightestShape = -0.5;
constexpr double kHeaviestShape = 0.6;
constexpr double kMostStale = 0.95;

double knot_level(int knot) { return kTailLevel + knot * kKnotSpacing; }

// `farthest` runs over the sorted residuals from the outside in.
template <class Iterator>
ParetoTail fit_tail(Iterator farthest, Index count, double knot) {
  double sum = 0;
  double spread = 0;
  for (Index i = 0; i < count; ++i) {
    const double distance = std::abs(farthest[i] - knot);
    sum += distance;
    spread += distance * static_cast<double>(count - 1 - 2 * i);
  }
  spread /= static_cast<double>(count - 1);
  const double shape = spread > 0 ? 2 - sum / spread : 0;
  return {sum / static_cast<double>(count),
          std::clamp(shape, kLightestShape, kHeaviestShape)};
}

// Stale prices put an atom at 0, and stretch the rest to keep the mean size.
Innovations typical_innovations(double size, double stale) {
  const double moving = 1 - std::min(stale, kMostStale);
  const double stretch = size / moving;
  Innovations typical{{}, kTypicalLower, kTypicalUpper};
  typical.lower.mean *= stretch;
  typical.upper.mean *= stretch;
  for (int knot = 0; knot < kKnots; ++knot) {
    const double level = knot_level(knot);
    const double tail = std::min(std::min(level, 1 - level) / moving, 0.5);
    const double logit = std::copysign(std::log(1 / tail - 1), level - 0.5);
    typical.knots[knot] =
        size * kTypicalMedian + stretch * kTypicalSpread * logit;
  }
  return typical;
}

}  // namespace

Innovations sample_innovations(std::vector<double> residuals) {
  std::sort(residuals.begin(), residuals.end());
  const auto rows = static_cast<double>(residuals.size());
  Innovations sample;
  for (int knot = 0; knot < kKnots; ++knot) {
    const double place = knot_level(knot) * rows - 0.5;
    const auto below = residuals.begin() + static_cast<Index>(place);
    sample.knots[knot] =
        below[0] + (place - std::floor(place)) * (below[1] - below[0]);
  }
  const auto count = static_cast<Index>(residuals.size() / 10);
  static_assert(kTailLevel == 0.1);
  sample.lower = fit_tail(residuals.begin(), count, sample.knots.front());
  sample.upper = fit_tail(residuals.rbegin(), count, sample.knots.back());
  return sample;
}

// The weights are those of a normal prior whose variance grows by any gap that
// chance does not explain, so that a series unlike returns is left to itself.
Innovations shrink_innovations(const Innovations& sample, Index rows,
                               double size, double stale) {
  const Innovations typical = typical_innovations(size, stale);
  const auto n = static_cast<double>(rows);
  const Eigen::Vector4d gaps(sample.knots.front() - typical.knots.front(),
                             sample.knots.back() - typical.knots.back(),
                             sample.lower.mean - typical.lower.mean,
                             sample.upper.mean - typical.upper.mean);
  const double error = kTailError * typical.lower.mean / kTypicalLower.mean;
  const double conflict = std::max(n * (gaps / error).squaredNorm() / 4 -
                                       kChanceGap * (1 + n / kTypicalRows),
                                   0.0);
  const auto blend = [&](double own, double usual, double usual_rows) {
    return own + (usual - own) / (1 + n / usual_rows + conflict);
  };
  const auto blend_tail = [&](const ParetoTail& own, const ParetoTail& usual) {
    return ParetoTail{blend(own.mean, usual.mean, kTypicalRows),
                      blend(own.shape, usual.shape, kTypicalShapeRows)};
  };
  Innovations shrunk{{},
                     blend_tail(sample.lower, typical.lower),
                     blend_tail(sample.upper, typical.upper)};
  for (int knot = 0; knot < kKnots; ++knot) {
    shrunk.knots[knot] =
        blend(sample.knots[knot], typical.knots[knot], kTypicalRows);
  }
  return shrunk;
}

}  // namespace qdar
