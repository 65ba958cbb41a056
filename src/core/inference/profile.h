// Confidence intervals from the profile of the loss: the values at which a
// coefficient can be held while the lowest loss stays below a cut-off.
#pragma once

#include <functional>

#include "core/inference/covariance.h"
#include "core/solver/solver.h"

namespace qdar {

// For each coefficient of a fit; empty if the fit has no density.
struct ProfileScales {
  Vector errors;  // rough standard errors, which size the first step
  Vector ratios;  // 2 (L_j - L) / ratio is about chi-squared(1) at the truth
};

// `spread` is a rough scale of each observation, and `unit` a typical size.
ProfileScales profile_scales(const LevelFit& fit, const VectorView& spread,
                             double unit, Runner& runner);

// One side of one coefficient.
struct ProfileSide {
  double estimate;
  double loss;   // the fit's
  double rise;   // how far above that the cut-off lies
  double step;   // the signed distance at which to look first
  double reach;  // the largest distance at which to look
};

struct ProfileEnd {
  double value;   // infinite if the loss stays below the cut-off within reach
  double lowest;  // the lowest loss that was met
};

// The lowest loss with the coefficient held at `value`. It may be that of a
// local minimum, unless `thorough`.
using HeldLoss = std::function<double(double value, bool thorough)>;

// The outermost point at which the profile crosses the cut-off.
ProfileEnd profile_end(const ProfileSide& side, const HeldLoss& loss);

// The same for coefficient `j` of a fit, on warm starts.
ProfileEnd profile_end(const ProfileSide& side, const VectorView& y,
                       const LevelFit& fit, Index j, Solver& solver);

}  // namespace qdar
