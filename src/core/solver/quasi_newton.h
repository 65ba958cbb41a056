// BFGS on the sketch's loss, with its kinks and cusps smoothed.
#pragma once

#include <vector>

#include "core/solver/sketch.h"

namespace qdar {

// What the restrictions add for one coefficient.
struct SmoothPenalty {
  double lasso;
  double ridge;
  double sign;
  // The change that moves the fit by 1. The coefficient's kink is smoothed over
  // as much of the fit as the check function's.
  double reach;
  // The slope of the wall beyond 0, at the end of that smoothing.
  double wall;
};

// The loss of a sketch at one level, with its penalty, all in its units.
struct SmoothLoss {
  Sketch::Part rows;
  Runner& runner;
  float tilt;                            // tau - 1/2
  std::vector<SmoothPenalty> penalties;  // none, or one for each coefficient

  // Also writes the gradient, unless that is null.
  double operator()(const Vector& theta, Smoothing smoothing,
                    double* gradient) const;
};

// Searches its lines by backtracking. A coefficient whose row of the inverse
// Hessian is 0 never moves.
class QuasiNewton {
 public:
  QuasiNewton(const SmoothLoss& objective, Vector theta,
              Matrix inverse_hessian);

  void smooth(Smoothing smoothing);
  // Returns false if it found no lower point.
  bool step();

  double loss() const { return loss_; }
  Vector& theta() { return theta_; }

 private:
  void update(double expected);

  const SmoothLoss& objective_;
  Smoothing smoothing_{1, 1};
  double loss_ = 0;
  Vector theta_;
  Matrix inverse_hessian_;
  Vector gradient_;
  Vector direction_;
  Vector trial_;
  Vector trial_gradient_;
  Vector bent_;
};

}  // namespace qdar
