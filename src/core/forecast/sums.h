// The tails of sums: of simulated paths, and of the worst stretch of a series.
#pragma once

#include "core/support/runner.h"
#include "core/support/sampling.h"
#include "core/support/types.h"

namespace qdar {

// Each is steps by levels. The errors are standard errors of the simulation.
struct PathTails {
  Matrix quantile;
  Matrix excess;
  Matrix quantile_error;
  Matrix shortfall_error;
};

// The tails of the running sums of `paths`, steps by paths, which were drawn by
// `sampling`. The steps before `from` are left out, and are 0.
PathTails path_tails(const MatrixView& paths, const Sampling& sampling,
                     const VectorView& tau, Index from, Runner& runner);

// For each level, where the `width` values in a row begin whose mean beyond
// their quantile is farthest out; the first such stretch, if several are.
Eigen::VectorXi worst_stretches(const VectorView& values, Index width,
                                const VectorView& tau, Runner& runner);

}  // namespace qdar
