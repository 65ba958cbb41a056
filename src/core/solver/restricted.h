// Fits under restrictions, on those columns alone whose coefficients are not 0.
#pragma once

#include <optional>
#include <vector>

#include "core/solver/solver.h"

namespace qdar {

// Columns that the lasso has at 0 stay out until the loss falls faster along
// them than the penalty rises. So the cost follows the active columns, and only
// they count towards kMaxTerms. Solutions come and go with all coefficients.
// Refers to its arguments, which must outlive it.
class ActiveSet {
 public:
  // `start` may be empty.
  ActiveSet(Solver& solver, const VectorView& y, const MatrixView& x,
            const MatrixView& z, const VectorView& w,
            const Restrictions& restrictions, double tau, Vector start);

  bool full_rank() const { return problem_->full_rank(); }
  // Searches among the active columns, and ends at a local minimum in all.
  Solution solve(Search search);
  // These two take the result of solve(). See loss_slopes().
  Vector slopes(Solution minimum);
  void residuals(Solution minimum, const Eigen::Ref<Vector>& out);

 private:
  bool admit(const Solution& minimum);
  void build();
  const double* column(Index term) const;
  Vector active_part(const Vector& all) const;
  Solution widened(Solution solution) const;

  Solver& solver_;
  const VectorView& y_;
  const MatrixView& x_;
  const MatrixView& z_;
  const VectorView& w_;
  const Restrictions& restrictions_;
  double tau_;
  Index terms_;
  Vector start_;
  std::vector<Index> active_;
  Matrix columns_;
  std::optional<Problem> problem_;
};

// One such fit. Its theta is empty if the columns that are neither fixed nor
// penalised lack full rank.
Solution solve_restricted(Solver& solver, const VectorView& y,
                          const MatrixView& x, const MatrixView& z,
                          const VectorView& w, const Restrictions& restrictions,
                          double tau, const Vector& start, Search search);

// Minus the gradient of the check loss at theta, a minimum under
// `restrictions`. The lasso keeps a coefficient at 0 while its size exceeds
// this slope's.
Vector loss_slopes(Solver& solver, const VectorView& y, const MatrixView& x,
                   const MatrixView& z, const VectorView& w,
                   const Restrictions& restrictions, double tau,
                   const Vector& theta);

}  // namespace qdar
