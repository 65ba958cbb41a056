// The loss at one theta, and the subproblem that stands for it nearby.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/solver/problem.h"
#include "core/solver/simplex.h"

namespace qdar {

// The second-order term of a subproblem: none, or Newton's plus `damping` times
// a bound on the curvature of every row. Newton's is fast near a minimum but
// may be indefinite; from a damping of 1 on, the subproblem is convex.
struct Curvature {
  bool used = false;
  double damping = 0;
};

// A row whose residual is held at 0, with its multiplier w_t psi_t. The kink
// that restrictions give coefficient j counts as one more row, numbered
// rows.count + j.
struct Pinned {
  Index row;
  double multiplier;
};

// Only a working set of rows, those whose residuals are nearest to changing
// sign, keeps its kinks; the others are summed into a gradient (Portnoy and
// Koenker, 1997). That can only understate the loss of a step, so a subproblem
// that finds no way down proves that the full one has none.
class Linearisation {
 public:
  explicit Linearisation(Runner& runner) : runner_(runner) {}

  // The loss at theta. What follows refers to the last theta evaluated.
  double evaluate(const Rows& rows, const Vector& theta, double tau);
  const Vector& residuals() const { return residual_; }
  const Vector& roots() const { return root_; }
  // The derivative of S_Q in a row of the problem.
  double slope(Index row) const {
    return 0.5 / std::max(std::abs(root_[row]), root_floor_);
  }

  // Builds the subproblem on `pinned` and about `size` other rows.
  void build(const Problem& problem, const Vector& theta, Index size,
             const std::vector<Pinned>& pinned, Curvature curvature);
  const Subproblem& subproblem() const { return subproblem_; }
  // The places of the pinned rows in the subproblem.
  const std::vector<Index>& basis() const { return basis_; }
  // The problem's row for one of the subproblem's.
  Index row(Index place) const { return working_[place]; }
  // The change of each coefficient for a unit step of the subproblem: 0 for a
  // fixed one, whose column is then 0, so that the simplex leaves it alone.
  const Vector& units() const { return units_; }

 private:
  RowState state(Index first) {
    return {residual_.data() + first, root_.data() + first};
  }
  void split(const Rows& rows, Index size, const std::vector<Pinned>& pinned);
  void measure(const Rows& rows, const std::vector<Pinned>& pinned);
  double reach(Index rows, Index size);
  void gather(const Rows& rows, Index kinks);
  void add_kinks(const Problem& problem, const Vector& theta);
  void add_ridge(const Restrictions& restrictions, const Vector& theta);
  void add_curvature(const Rows& rows, const std::vector<Pinned>& pinned,
                     double damping);

  Runner& runner_;
  Subproblem subproblem_;
  Vector residual_;
  Vector root_;
  Vector scratch_;
  Vector slope_;
  Vector units_;
  Matrix slice_hessians_;
  Matrix slice_gradients_;
  std::vector<RowTotals> slice_totals_;
  std::vector<std::vector<Index>> slice_rows_;
  std::vector<double> sample_;
  std::vector<Index> working_;
  std::vector<Index> basis_;
  double total_root_ = 0;
  double root_floor_ = 0;
};

}  // namespace qdar
