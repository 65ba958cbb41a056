// The smooth model in the paper's terms: phi, then b and beta, which are
// gamma c |c|.
#pragma once

#include "core/smooth/curves.h"
#include "core/support/types.h"

namespace qdar {

Vector paper_coefficients(const SmoothCurves& curves, double level);

// Their derivative in theta.
Matrix paper_slopes(const SmoothCurves& curves, double level);

// Their lower and upper confidence limits, as two columns. `covariance` is that
// of theta, `typical` is a mean row of Z, and `critical` a normal quantile.
//
// A scale coefficient is far from normal: it is a square near the median, and
// it may be held at 0. So its limits come from two parts that are nearly
// normal: its term's share of a typical scale, and the quantile at that scale.
Matrix paper_limits(const SmoothCurves& curves, const Matrix& covariance,
                    const Vector& typical, double level, double critical);

}  // namespace qdar
