#include "core/composite/innovation_fit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/support/sample_quantile.h"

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
constexpr double kTailChanceGap = 2;
// The range of shapes. From 1 on there would be no Expected Shortfall.
constexpr double kLightestShape = -0.5;
constexpr double kHeaviestShape = 0.6;
constexpr double kMostStale = 0.95;
// One day counts for at most this part of the rest of its tail, but always for
// a multiple of their mean that an exponential tail hardly ever reaches. More
// than a few such days are the tail itself.
constexpr double kMostPart = 0.25;
constexpr double kLeastMultiple = 10;
constexpr Index kMostOutliers = 3;

double knot_level(int knot) { return kTailLevel + knot * kKnotSpacing; }

// Limits the largest distances, which come first, to a multiple of the mean of
// the rest. Returns how many there were.
Index bound_outliers(Vector& distances) {
  const Index count = distances.size();
  const double multiple =
      std::max(kMostPart * static_cast<double>(count), kLeastMultiple);
  for (Index top = std::min(kMostOutliers, count / 5); top > 0; --top) {
    const double bound = multiple * distances.tail(count - top).mean();
    // If the rest is 0, as in a series that seldom moves, these are the tail.
    if (bound > 0 && distances[top - 1] > bound) {
      distances.head(top).setConstant(bound);
      return top;
    }
  }
  return 0;
}

// `farthest` runs over the sorted residuals from the outside in.
template <class Iterator>
ParetoTail fit_tail(Iterator farthest, Index count, double knot,
                    bool bound_jumps) {
  Vector distances(count);
  for (Index i = 0; i < count; ++i) distances[i] = std::abs(farthest[i] - knot);
  return fit_pareto(std::move(distances), bound_jumps);
}

// Stale prices put an atom at 0, and stretch the rest to keep the mean size.
Innovations typical_innovations(double size, double stale, double falls) {
  const double moving = 1 - std::min(stale, kMostStale);
  const double stretch = size / moving;
  const auto tail_of = [&](double part) {
    return ParetoTail{
        stretch * (part * kTypicalLower.mean + (1 - part) * kTypicalUpper.mean),
        part * kTypicalLower.shape + (1 - part) * kTypicalUpper.shape};
  };
  Innovations typical{{}, tail_of(falls), tail_of(1 - falls)};
  for (int knot = 0; knot < kKnots; ++knot) {
    const double level = knot_level(knot);
    const double tail = std::min(std::min(level, 1 - level) / moving, 0.5);
    const double logit = std::copysign(std::log(1 / tail - 1), level - 0.5);
    typical.knots[knot] = size * (2 * falls - 1) * kTypicalMedian +
                          stretch * kTypicalSpread * logit;
  }
  return typical;
}

}  // namespace

ParetoTail fit_pareto(Vector distances, bool bound_jumps) {
  const Index count = distances.size();
  const Index bounded = bound_jumps ? bound_outliers(distances) : 0;
  double sum = 0;
  double spread = 0;
  for (Index i = 0; i < count; ++i) {
    sum += distances[i];
    spread += distances[i] * static_cast<double>(count - 1 - 2 * i);
  }
  spread /= static_cast<double>(count - 1);
  const double shape = spread > 0 ? 2 - sum / spread : 0;
  return {sum / static_cast<double>(count),
          std::clamp(shape, kLightestShape, kHeaviestShape), bounded};
}

Innovations sample_innovations(std::vector<double> residuals,
                               bool bound_jumps) {
  sort_values(residuals);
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
  sample.lower =
      fit_tail(residuals.begin(), count, sample.knots.front(), bound_jumps);
  sample.upper =
      fit_tail(residuals.rbegin(), count, sample.knots.back(), bound_jumps);
  return sample;
}

// The weights are those of a normal prior whose variance grows by any gap that
// chance does not explain, so that a series unlike returns is left to itself.
Innovations shrink_innovations(const Innovations& sample, Index rows,
                               const Expectation& expected) {
  const Innovations typical =
      typical_innovations(expected.size, expected.stale, expected.falls);
  const auto n = static_cast<double>(rows);
  const Eigen::Vector4d gaps(sample.knots.front() - typical.knots.front(),
                             sample.knots.back() - typical.knots.back(),
                             sample.lower.mean - typical.lower.mean,
                             sample.upper.mean - typical.upper.mean);
  const double error = kTailError *
                       std::max(typical.lower.mean, typical.upper.mean) /
                       kTypicalLower.mean;
  const double conflict = std::max(n * (gaps / error).squaredNorm() / 4 -
                                       kTailChanceGap * (1 + n / kTypicalRows),
                                   0.0);
  const auto blend = [&](double own, double usual, double usual_rows) {
    return own +
           (usual - own) / (1 + n / usual_rows + conflict + expected.doubt);
  };
  const auto blend_tail = [&](const ParetoTail& own, const ParetoTail& usual) {
    return ParetoTail{blend(own.mean, usual.mean, kTypicalRows),
                      blend(own.shape, usual.shape, kTypicalShapeRows),
                      own.bounded};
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
