// Tries starting points cheaply: quasi-Newton steps on the sketch's loss, with
// its kinks and cusps smoothed less and less.
#pragma once

#include <cstdint>

#include "core/solver/problem.h"
#include "core/solver/quasi_newton.h"
#include "core/support/runner.h"

namespace qdar {

// A point and its loss, in the units of the sketch.
struct Probe {
  Vector theta;
  double loss = 0;
};

class Scout {
 public:
  // Works on all rows of the problem's sketch, or on a part of them.
  Scout(const Problem& problem, double tau, Runner& runner)
      : Scout(problem, problem.sketch().whole(), tau, runner) {}
  Scout(const Problem& problem, const Sketch::Part& rows, double tau,
        Runner& runner);

  // The fraction of the problem's rows that it works on.
  double row_fraction() const { return objective_.rows.fraction; }

  // No location, and the sketch's volatility at about the right level.
  Vector first_start() const;

  // The same level, shared with the location. At `place` 0 that has all of it.
  Vector valley_start(const Valley& valley, int place) const;

  // A point `radius` standard errors from theta, the same for the same `draw`.
  Vector start_near(const Vector& theta, double radius,
                    std::uint64_t draw) const;

  // The size of S_Q(h_t) at theta, in standard errors. Where it is small, h_t
  // changes sign in many rows, and the loss has many local minima.
  double signal(const Vector& theta) const;

  // The size of the constant b, in standard errors. Where it is small, h_t
  // changes sign in calm rows, however large it is in the others.
  double calm_signal(const Vector& theta) const;

  // Between two points, in standard errors at the first.
  double distance(const Vector& theta, const Vector& other) const;

  // tau (1 - tau).
  double variance() const { return variance_; }

  // What moving one coefficient by a standard error costs in loss.
  double loss_unit() const { return loss_unit_; }

  // Gives up early once it plainly cannot get below `rival`, which may be null.
  Probe probe(Vector theta, const Probe* rival) const;

  double loss(const Vector& theta) const;

 private:
  void add_penalties();
  double level() const;
  Vector with_fixed(Vector theta) const;
  bool smooth_enough(const Vector& theta) const;
  Vector within_bounds(Vector theta) const;
  double root_size(const Vector& theta) const;
  double root_slope(const Vector& theta) const;
  Matrix metric_factor(const Vector& theta) const;

  const Problem& problem_;
  const Sketch& sketch_;
  Runner& runner_;
  float tilt_;       // tau - 1/2
  double variance_;  // tau (1 - tau)
  double density_;
  double error_;  // the standard error of a plain sample quantile
  double loss_unit_;
  SmoothLoss objective_;
};

}  // namespace qdar
