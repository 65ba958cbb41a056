// The asymptotic covariance of the estimator: Theorem 2 of Zhu and Li.
#pragma once

#include <vector>

#include "core/inference/density.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// The fit at one level. The views must outlive whatever is built from it.
struct LevelFit {
  MatrixView location_design;
  MatrixView scale_design;
  VectorView weights;
  double tau;
  Vector theta;
  Neighbours neighbours;
};

// The first-order expansion of an estimate: its error is about the sum over t
// of bread * score_t * psi_t, where score_t = w_t qdot_t.
class Expansion {
 public:
  // `unit` is a typical size of the observations.
  Expansion(const LevelFit& fit, double unit, Runner& runner);

  // False if the neighbouring fits coincide, so that there is no density, or if
  // Omega_1 is singular. Nothing but the sizes may be asked for then.
  bool exists() const { return exists_; }

  Index rows() const { return fit_.weights.size(); }
  Index terms() const { return fit_.theta.size(); }
  const LevelFit& fit() const { return fit_; }
  const Vector& density() const { return density_; }

  // The inverse of n Omega_1.
  const Matrix& bread() const { return bread_; }

  // Writes score_t, for `count` times from `first` on, into the top rows.
  void fill_scores(Index first, Index count,
                   const Eigen::Ref<Matrix>& out) const;

  // Takes the slope of S_Q at the root of h_t^2 plus its variance under
  // `covariance`. An estimate that falls near 0 by chance then no longer claims
  // a steep slope, and with it a small error. The limit is the same.
  void steady_slopes(const Matrix& covariance, Runner& runner);

  // Takes |h_t| as at least a quarter of its median, so that the few rows near
  // a cusp do not outweigh the rest.
  void cap_slopes(Runner& runner);

  // Draws the density towards one that is inversely proportional to `spread`, a
  // rough scale of each observation. That matters while few observations lie
  // between the neighbouring fits, and the limit is the same.
  void steady_density(const VectorView& spread, Runner& runner);

 private:
  void make_bread(Runner& runner);
  void fill_gradient(Index first, Index count, const double* factor,
                     Eigen::Ref<Matrix> out) const;

  LevelFit fit_;
  Vector density_;
  Vector slope_;  // the derivative of S_Q at h_t
  Matrix bread_;
  bool exists_ = false;
};

// The covariance of the stacked estimates of one level or more, which must all
// exist and share their sample.
Matrix joint_covariance(const std::vector<Expansion>& levels, Runner& runner);

}  // namespace qdar
