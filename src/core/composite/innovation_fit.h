// Estimates the distribution of the innovations from standardised residuals.
#pragma once

#include <vector>

#include "core/composite/innovations.h"
#include "core/support/types.h"

namespace qdar {

// The tail that has the first two L-moments of two distances or more, which
// must not increase. With `bound_jumps`, the farthest few are limited first.
ParetoTail fit_pareto(Vector distances, bool bound_jumps);

// The sample's quantiles at the knots, and the tails of what lies beyond.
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
