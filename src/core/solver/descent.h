// From a starting point to a local minimum of the exact loss.
#pragma once

#include <utility>
#include <vector>

#include "core/solver/linearisation.h"

namespace qdar {

struct Control {
  double effort = 1;  // multiplies the number of extra starts
  double tolerance = 1e-10;
  int max_iterations = 200;
};

struct Solution {
  Vector theta;
  std::vector<Pinned> pinned;  // the rows that the fit interpolates
  double loss = 0;             // with the penalty
  bool converged = false;
  int iterations = 0;
  int starts = 0;
};

inline Solution starting_at(Vector theta) {
  Solution solution;
  solution.theta = std::move(theta);
  return solution;
}

// Linearises q_t, solves that problem by the simplex, and steps on the true
// loss. Keeps its arrays from call to call; one thread uses it at a time.
class Descent {
 public:
  Descent(const Control& control, Runner& runner)
      : control_(control), runner_(runner), local_(runner) {}

  // Moves `solution` from its theta, with its pinned rows as the first basis.
  // Gives up, unconverged, once it plainly cannot reach the loss `rival`.
  void run(const Problem& problem, double tau, Solution& solution,
           double rival);

  // Sets coefficients that differ from 0 by the jitter alone to exactly 0.
  void drop_traces(const Problem& problem, double tau, Solution& solution);

  // With the fixed values put in, and with the penalty.
  double loss(const Problem& problem, double tau, Vector theta);

  // Minus the derivatives of the check loss in each row's x phi and z gamma, at
  // a minimum. A pinned row has those that balance the others.
  struct Scores {
    Vector location;
    Vector scale;
  };
  Scores scores(const Problem& problem, double tau, const Solution& solution);

  // y_t - q_t, with exactly 0 where the fit interpolates.
  void residuals(const Problem& problem, double tau, const Solution& solution,
                 Eigen::Ref<Vector> out);

 private:
  double evaluate(const Problem& problem, const Rows& rows, const Vector& theta,
                  double tau) {
    return local_.evaluate(rows, theta, tau) + problem.penalty(theta);
  }
  bool solve_subproblem(double enough);
  void read_step(const Rows& rows, const Vector& theta);
  void correct(const Rows& rows, Vector& theta);
  void read_pinned(std::vector<Pinned>& pinned) const;
  bool backtrack(const Problem& problem, double tau, Solution& solution);
  void finish(const Problem& problem, double tau, Solution& solution);
  void take_if_no_worse(const Problem& problem, double tau, Solution& solution);

  Control control_;
  Runner& runner_;
  Linearisation local_;
  Simplex simplex_;
  std::vector<Index> zeros_;  // the coefficients that step_ takes to 0
  Vector step_;
  Vector trial_;
  Vector previous_;
  Vector correction_;
};

}  // namespace qdar
