// The composite model's c(tau): the quantile function of its innovations.
#pragma once

#include <algorithm>
#include <array>

#include "core/support/types.h"

namespace qdar {

// The tails hold this probability each, and the knots run between them.
constexpr double kTailLevel = 0.1;
constexpr int kKnots = 17;
constexpr double kKnotSpacing = (1 - 2 * kTailLevel) / (kKnots - 1);

// A generalised Pareto distribution of the distance beyond the outermost knot.
struct ParetoTail {
  double mean = 0;
  double shape = 0;   // below 1; 0 is exponential, and more is heavier
  Index bounded = 0;  // the residuals whose weight in the estimate was limited

  // The distance that is exceeded with this fraction of the tail's probability.
  [[nodiscard]] double distance(double fraction) const;
  // The mean further distance of what exceeds `distance`.
  [[nodiscard]] double excess(double distance) const {
    // Rounding could take it below 0 at the end of a bounded tail.
    return std::max(mean + shape * distance / (1 - shape), 0.0);
  }
};

// Straight lines between the knots, and a Pareto tail beyond each end.
struct Innovations {
  std::array<double, kKnots> knots{};  // never decreasing
  ParetoTail lower;
  ParetoTail upper;

  [[nodiscard]] double quantile(double level) const;
  // The distance from the quantile to the mean of what lies beyond it: below it
  // up to the median, and above it after that.
  [[nodiscard]] double excess(double level) const;
};

}  // namespace qdar
