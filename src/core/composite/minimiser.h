// Fits  q_t(tau) = X_t phi + c(tau) sqrt(Z_t gamma),  with gamma >= 0 summing
// to 1, by one check loss over several levels.
#pragma once

#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct CompositeLoss {
  Vector levels;  // increasing
  // The check function is a parabola within `kink` of 0, in units of 1 / w_t.
  double kink = 0;
  // The penalty is  location_pull |phi|^2 - share_pull sum shares log(gamma).
  Vector shares;  // positive, summing to 1; also where the search starts
  double share_pull = 0;
  double location_pull = 0;
  // That of CompositeModel. It settles ties in the start, so that the search
  // for a mirrored model and series is the mirror image of the other.
  double falls = 1;
};

struct CompositeSolution {
  Vector phi;
  Vector gamma;
  Vector quantiles;  // c(tau) at the levels of the loss
  double objective = 0;
  int steps = 0;
  bool converged = false;
};

// A loss of theta = (phi, gamma, c) that is flat where gamma grows and c
// shrinks to match.
class ScaledLoss {
 public:
  virtual ~ScaledLoss() = default;
  // The loss, and its gradient.
  virtual double evaluate(const Vector& theta, Vector& gradient) const = 0;
  // The Hessian to expect near theta if the errors are independent.
  [[nodiscard]] virtual Matrix curvature(const Vector& theta) const = 0;
};

// Minimises `objective` plus the penalty of `loss`. `start` has `phis` location
// coefficients, a gamma for each share, and a quantile for each level.
CompositeSolution minimise_scaled(const ScaledLoss& objective,
                                  const CompositeLoss& loss, Vector start,
                                  Index phis, Runner& runner);

// The loss is averaged over the levels and summed over the rows. Z must not be
// negative, and w_t must be about 1 over the typical size of y_t.
CompositeSolution solve_composite(const VectorView& y, const MatrixView& x,
                                  const MatrixView& z, const VectorView& w,
                                  const CompositeLoss& loss, Runner& runner);

}  // namespace qdar
