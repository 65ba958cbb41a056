// How far beyond a quantile an observation lies, on average, when it does.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/support/types.h"

namespace qdar {

// The mean excess over a fitted quantile, as a multiple of the size of its
// scale part S_Q(h). Near the median, and in a linear model, that size says
// nothing, and the floor makes the excess a constant.
struct MeanExcess {
  double floor = 0;
  double multiple = 0;

  [[nodiscard]] double scale(double h) const {
    return std::max(floor, std::sqrt(std::abs(h)));
  }
  [[nodiscard]] double at(double h) const { return multiple * scale(h); }
};

// Measures it on the breaches of a fit at the level `tau`, whose tail is the
// upper one above 0.5. Rows of weight 0 are left out, and the rest count alike.
MeanExcess mean_excess(const VectorView& residuals, const VectorView& h,
                       const VectorView& weights, double tau);

// For a tail of probability alpha in n values. A new value lies beyond the rank
// alpha (n + 1) with just that probability.
struct SampleTails {
  Vector quantile;  // at that rank, as R's type 6
  Vector excess;    // its distance from the mean of the outermost alpha n
};

// For each level, of finite values.
SampleTails sample_tails(const VectorView& values, const VectorView& tau);

}  // namespace qdar
