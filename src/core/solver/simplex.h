// Minimises  sum w_i rho_tau(r_i - J_i d) + g'd + d'Hd / 2  over the step d.
#pragma once

#include <vector>

#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct Subproblem {
  Index rows = 0;
  Matrix jacobian;  // J; its rows are 0 from `rows` up to padded(rows)
  Vector residual;  // r
  Vector weight;    // w
  Vector gradient;  // g
  Matrix hessian;   // H, read only if `curved`; it may be indefinite
  bool curved = false;
  double tau = 0.5;
  // Slopes of the objective below this count as flat.
  double flat_slope = 0;
};

// A simplex with one slot for each coefficient. A slot either pins a row's
// residual at 0 or is free. A pivot moves along one slot's edge, past as many
// kinks as pay. Where curvature ends the move between kinks, the slot stays
// free and the other edges are made conjugate to it (Beale's method).
class Simplex {
 public:
  static constexpr Index kFree = -1;

  // Starts from the vertex of the rows in `basis`, which may be empty. Returns
  // whether it reached a minimum.
  bool solve(const Subproblem& problem, const std::vector<Index>& basis,
             Runner& runner);

  const Vector& step() const { return step_; }
  // The objective at 0, less that at step().
  double decrease() const { return decrease_; }
  // The row of each slot, or kFree.
  const std::vector<Index>& slots() const { return slots_; }
  // Column j raises the fit of slot j's row by 1, and of no other slot's.
  const Matrix& edges() const { return edges_; }
  // For a slot with a row: the w_i psi_i that balances the other rows.
  const Vector& multipliers() const { return multipliers_; }
  // w_i psi_i of every row at step(), with those multipliers.
  Vector scores(const Subproblem& problem) const;

 private:
  struct Move {
    Index slot;
    double sign;
    double slope;
  };
  struct Kink {
    double at;
    Index row;
  };

  void start(const Subproblem& problem, const std::vector<Index>& basis);
  Move steepest_move(const Subproblem& problem);
  bool take(const Subproblem& problem, const Move& move);
  Index pass_kinks(const Subproblem& problem, Index count, double curvature,
                   double& slope);
  void set_side(const Subproblem& problem, Index row, double side);
  void load_row(const Subproblem& problem, Index row);
  void replace(Index slot, Index row);
  void advance(const Subproblem& problem, double length);

  std::vector<Index> slots_;
  std::vector<Kink> kinks_;
  Matrix edges_;
  Vector step_;
  Vector gradient_;
  Vector multipliers_;
  Vector direction_;
  Vector bend_;      // H times the direction
  Vector entering_;  // the constraint that takes a slot, in terms of the edges
  Vector residual_;
  Vector side_;  // the sign of each residual; 0 for the rows in slots
  Vector rate_;  // J times the direction
  double decrease_ = 0;
};

}  // namespace qdar
