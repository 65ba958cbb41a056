// Estimates the smooth model, by one check loss over all its levels.
#pragma once

#include "core/smooth/curves.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct SmoothFit {
  SmoothCurves curves;
  // The minimum reached, in the units of y: the check loss with its kink
  // rounded, averaged over the levels and the weighted rows.
  double objective = 0;
  int steps = 0;
  bool converged = false;
};

// Z must not be negative, the weights must be positive, and X and Z must each
// have full rank.
SmoothFit fit_smooth(const SmoothSample& sample, Index degree, Runner& runner);

// How many of so many rows estimate the mean of a tail.
Index tail_rows(Index rows);

}  // namespace qdar
