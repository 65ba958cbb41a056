// Estimates the distribution of the innovations from standardised residuals.
#pragma once

#include <vector>

#include "core/composite/innovations.h"
#include "core/support/types.h"

namespace qdar {

// The sample's quantiles at the knots, and tails that have its first two
// L-moments, once its farthest few are limited. Each tail needs two residuals.
Innovations sample_innovations(std::vector<double> residuals, bool bound_jumps);

// What is known of the innovations beside their sample.
struct Expectation {
  double size = 1;   // their mean absolute value
  double stale = 0;  // the fraction of returns that are 0
  double falls = 1;  // as in CompositeModel
  double doubt = 0;  // other evidence that the series is unlike returns
};

// Moves an estimate from `rows` residuals towards the distribution that is
// typical of returns; the less, the more the two disagree.
Innovations shrink_innovations(const Innovations& sample, Index rows,
                               const Expectation& expected);

}  // namespace qdar
