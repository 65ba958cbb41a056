// The one rule that turns quantiles at a few levels into a distribution.
#pragma once

#include "core/support/types.h"

namespace qdar {

// The quantiles are sorted, then joined by straight lines against the logit of
// the level. Past an outermost level the line goes on with the slope between
// that level and its anchor, which makes the tail exponential.
class QuantileGrid {
 public:
  // At least two levels, increasing. The anchors are positions among them:
  // the lower is not the first, and the upper is not the last.
  QuantileGrid(const VectorView& levels, Index lower_anchor,
               Index upper_anchor);

  [[nodiscard]] Index size() const { return levels_.size(); }

  static void rearrange(Vector& quantiles);

  [[nodiscard]] double quantile(const Vector& sorted, double level) const;
  // The level whose quantile is `value`; the lowest, if there are several.
  [[nodiscard]] double level_of(const Vector& sorted, double value) const;
  // The distance from the quantile to the mean of what lies beyond it: below it
  // up to the median, and above it after that.
  [[nodiscard]] double excess(const Vector& sorted, double level) const;

 private:
  // The slope of the piece that ends at the level `end`. The two tails are the
  // pieces 0 and size().
  [[nodiscard]] double slope(const Vector& sorted, Index end) const;

  Vector levels_;
  Vector logits_;
  Index lower_anchor_;
  Index upper_anchor_;
};

}  // namespace qdar
