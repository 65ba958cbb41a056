// The search for the split of a two-regime linear quantile regression.
#pragma once

#include <vector>

#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// The lower regime holds the rows whose `variable` is at most thresholds[cut].
struct Split {
  static constexpr Index kNone = -1;

  Index variable = kNone;
  Index cut = kNone;
};

// For each level, the split with the lowest check loss, among all columns of
// `variables` and all `thresholds` (increasing). Each regime must have full
// rank and two rows a coefficient; if no split allows that, it is kNone.
// Tolerances assume that y and the columns of x have a typical size of 1.
std::vector<Split> best_splits(const VectorView& y, const MatrixView& x,
                               const MatrixView& variables,
                               const VectorView& thresholds,
                               const VectorView& tau, Runner& runner);

}  // namespace qdar
