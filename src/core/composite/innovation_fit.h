// Estimates the distribution of the innovations from standardised residuals.
#pragma once

#include <vector>

#include "core/composite/innovations.h"
#include "core/support/types.h"

namespace qdar {

// The sample's quantiles at the knots, and tails that have its first two
// L-moments. Each tail needs two residuals.
Innovations sample_innovations(std::vector<double> residuals);

// Moves an estimate from `rows` residuals towards the distribution that is
// typical of returns; the less, the more the two disagree. `size` is the mean
// absolute innovation to expect, and `stale` the fraction of returns that are
// 0.
Innovations shrink_innovations(const Innovations& sample, Index rows,
                               double size, double stale);

}  // namespace qdar
