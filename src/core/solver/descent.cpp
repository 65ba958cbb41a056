#include "core/solver/descent.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/model/model.h"

namespace qdar {
namespace {

// Enough rows to hold those that change sign within a standard error.
Index working_size(const Problem& problem, double tau) {
  const auto rows = static_cast<double>(problem.rows().count);
  const auto terms = static_cast<double>(problem.terms());
  return static_cast<Index>(16 + 4 * terms +
                            rows * std::sqrt(terms * tau * (1 - tau) / rows));
}

// `trust` is the fraction of its promised gain that the last step delivered.
void adapt(Curvature& curvature, double trust) {
  if (trust > 0.7) {
    if (curvature.damping > 1e-9) curvature.damping /= 4;
  } else if (!curvature.used) {
    curvature.used = true;
  } else if (trust < 0.25) {
    curvature.damping = curvature.damping > 0 ? 5 * curvature.damping : 0.01;
  }
}

double row_product(const Columns& matrix, Index row,
                   const double* coefficients) {
  double sum = 0;
  for (Index j = 0; j < matrix.count; ++j) {
    sum += matrix.values[j * matrix.stride + row] * coefficients[j];
  }
  return sum;
}

// A coefficient at its kink starts pinned there. Pins that earlier
// restrictions left are dropped.
void pin_zeros(const Problem& problem, Solution& solution) {
  const Index rows = problem.rows().count;
  std::vector<Pinned>& pinned = solution.pinned;
  pinned.erase(
      std::remove_if(pinned.begin(), pinned.end(),
                     [&](const Pinned& pin) { return pin.row >= rows; }),
      pinned.end());
  for (Index j = 0; j < problem.terms(); ++j) {
    if (solution.theta[j] == 0 && problem.restrictions().kinked(j)) {
      pinned.insert(pinned.begin(), {rows + j, 0});
    }
  }
}

// Fewer pins than coefficients mean a minimum that curvature holds in place.
Curvature first_curvature(const Problem& problem, const Solution& solution) {
  const auto pins = static_cast<Index>(solution.pinned.size());
  return {!problem.linear() && pins > 0 && pins < problem.free_terms(), 0};
}

}  // namespace

void Descent::run(const Problem& problem, double tau, Solution& solution,
                  double rival) {
  const Rows& rows = problem.jittered_rows();
  // One vast residual must not loosen the tolerance for all the others.
  const double ordinary_loss = problem.total_weight() * problem.y_unit();
  const Index first_size = working_size(problem, tau);
  Index size = first_size;
  Curvature curvature = first_curvature(problem, solution);
  problem.restrictions().impose(solution.theta);
  pin_zeros(problem, solution);
  solution.loss = evaluate(problem, rows, solution.theta, tau);
  solution.converged = false;
  solution.iterations = 0;
  if (!std::isfinite(solution.loss)) return;

  while (solution.iterations++ < control_.max_iterations) {
    runner_.check();
    const double enough =
        control_.tolerance * std::min(solution.loss, ordinary_loss) +
        1e-14 * (solution.loss + ordinary_loss);
    local_.build(problem, solution.theta, size, solution.pinned, curvature);
    const bool minimum = solve_subproblem(enough);
    const double promised = simplex_.decrease();
    solution.converged =
        minimum && promised * std::max(1.0, curvature.damping) <= enough;
    if (minimum && curvature.damping == 0 &&
        solution.loss - 4 * promised > rival)
      break;
    read_step(rows, solution.theta);
    if (solution.converged) {
      read_pinned(solution.pinned);
      finish(problem, tau, solution);
      return;
    }

    trial_ = solution.theta + step_;
    if (!problem.linear()) correct(rows, trial_);
    problem.restrictions().impose(trial_);
    const double loss = evaluate(problem, rows, trial_, tau);
    const double gain = solution.loss - loss;
    const double trust = gain > 0 ? gain / promised : 0;
    bool moved = true;
    if (trust > 0.1) {
      solution.theta = trial_;
      solution.loss = loss;
      read_pinned(solution.pinned);
    } else {
      moved = backtrack(problem, tau, solution);
    }
    const bool convex = !curvature.used || curvature.damping >= 1;
    if (!moved && convex && local_.subproblem().rows >= rows.count) {
      // No step along a direction of descent lowers the loss: a cusp.
      solution.converged = minimum;
      break;
    }
    // A poor step may be due to the rows left out, or to the curvature.
    const bool poor = !minimum || !moved ||
                      (trust < 0.5 && (problem.linear() || curvature.used));
    if (poor && (convex || size < 4 * first_size)) {
      size = std::min(2 * size, rows.count);
    } else if (trust > 0.7 && !problem.linear()) {
      size = std::max(size / 2, first_size);
    }
    if (!problem.linear()) adapt(curvature, trust);
  }
  solution.iterations = std::min(solution.iterations, control_.max_iterations);
  solution.loss = evaluate(problem, problem.rows(), solution.theta, tau);
}

// Returns whether it reached a minimum. The old basis may lead to a vertex that
// is worse than no step; the simplex then starts again without it.
bool Descent::solve_subproblem(double enough) {
  const Subproblem& subproblem = local_.subproblem();
  const bool minimum = simplex_.solve(subproblem, local_.basis(), runner_);
  if (local_.basis().empty() ||
      simplex_.decrease() > (minimum ? -enough : enough)) {
    return minimum;
  }
  return simplex_.solve(subproblem, {}, runner_);
}

// The simplex's step from theta, which ends exactly on the kinks at 0.
void Descent::read_step(const Rows& rows, const Vector& theta) {
  step_ = simplex_.step().cwiseProduct(local_.units());
  zeros_.clear();
  for (const Index place : simplex_.slots()) {
    if (place == Simplex::kFree || local_.row(place) < rows.count) continue;
    const Index term = local_.row(place) - rows.count;
    zeros_.push_back(term);
    step_[term] = -theta[term];
  }
}

// A step along the linearised fit leaves the pinned residuals slightly off 0,
// which would spoil it. Puts them back, working on S_Q^-1(y - x phi) = z gamma,
// which has no cusp.
void Descent::correct(const Rows& rows, Vector& theta) {
  constexpr int kRounds = 5;
  double last_error = std::numeric_limits<double>::infinity();
  for (int round = 0; round < kRounds; ++round) {
    correction_.setZero(theta.size());
    double error = 0;
    for (Index j = 0; j < theta.size(); ++j) {
      const Index place = simplex_.slots()[j];
      if (place == Simplex::kFree || local_.row(place) >= rows.count) continue;
      const Index t = local_.row(place);
      double gap = rows.y[t] - row_product(rows.x, t, theta.data());
      if (rows.z.count > 0) {
        const double h = row_product(rows.z, t, theta.data() + rows.x.count);
        gap = (gap * std::abs(gap) - h) * local_.slope(t);
      }
      error += rows.w[t] * std::abs(gap);
      correction_ += gap * simplex_.edges().col(j);
    }
    if (!(error < last_error)) {
      if (round > 0) theta = previous_;
      return;
    }
    last_error = error;
    previous_ = theta;
    for (const Index term : zeros_) correction_[term] = 0;
    theta += correction_.cwiseProduct(local_.units());
  }
}

void Descent::read_pinned(std::vector<Pinned>& pinned) const {
  pinned.clear();
  for (Index j = 0; j < simplex_.step().size(); ++j) {
    const Index place = simplex_.slots()[j];
    if (place != Simplex::kFree) {
      pinned.push_back({local_.row(place), simplex_.multipliers()[j]});
    }
  }
}

// Shortens step_ while that pays, and returns whether the loss fell.
bool Descent::backtrack(const Problem& problem, double tau,
                        Solution& solution) {
  const Rows& rows = problem.jittered_rows();
  double best_length = 0;
  double length = 1;
  for (int trial = 0; trial < 16; ++trial) {
    length *= trial < 3 || best_length > 0 ? 0.5 : 0.2;
    trial_ = solution.theta + length * step_;
    problem.restrictions().impose(trial_);
    const double loss = evaluate(problem, rows, trial_, tau);
    if (loss < solution.loss) {
      solution.loss = loss;
      best_length = length;
    } else if (best_length > 0) {
      break;
    }
  }
  if (best_length > 0) solution.theta += best_length * step_;
  problem.restrictions().impose(solution.theta);
  evaluate(problem, rows, solution.theta, tau);

  // Only a row pinned at both ends of the step is still near 0.
  const auto released = [&](const Pinned& pin) {
    return std::none_of(
        simplex_.slots().begin(), simplex_.slots().end(), [&](Index place) {
          return place != Simplex::kFree && local_.row(place) == pin.row;
        });
  };
  solution.pinned.erase(
      std::remove_if(solution.pinned.begin(), solution.pinned.end(), released),
      solution.pinned.end());
  return best_length > 0;
}

// Takes the last, tiny step, onto the pinned rows without their jitter.
void Descent::finish(const Problem& problem, double tau, Solution& solution) {
  trial_ = solution.theta + step_;
  correct(problem.rows(), trial_);
  problem.restrictions().impose(trial_);
  take_if_no_worse(problem, tau, solution);
}

// Moves to trial_, unless that costs more than the jitter can explain.
void Descent::take_if_no_worse(const Problem& problem, double tau,
                               Solution& solution) {
  const double loss = evaluate(problem, problem.rows(), trial_, tau);
  const double jitter =
      Problem::kJitter * problem.total_weight() * problem.y_unit();
  if (loss <= solution.loss * (1 + 1e-14) + jitter) {
    solution.theta = trial_;
    solution.loss = loss;
  } else {
    solution.loss = evaluate(problem, problem.rows(), solution.theta, tau);
  }
}

void Descent::drop_traces(const Problem& problem, double tau,
                          Solution& solution) {
  constexpr double kTrace = 1e3 * Problem::kJitter;
  trial_ = solution.theta;
  for (Index j = 0; j < trial_.size(); ++j) {
    const double limit = j < problem.rows().x.count ? kTrace : kTrace * kTrace;
    if (std::abs(trial_[j]) < limit * problem.units()[j]) trial_[j] = 0;
  }
  problem.restrictions().impose(trial_);
  if (trial_ != solution.theta) take_if_no_worse(problem, tau, solution);
}

double Descent::loss(const Problem& problem, double tau, Vector theta) {
  problem.restrictions().impose(theta);
  return evaluate(problem, problem.rows(), theta, tau);
}

// Ties leave the side of a residual open, so the simplex is asked for it.
Descent::Scores Descent::scores(const Problem& problem, double tau,
                                const Solution& solution) {
  const Rows& rows = problem.jittered_rows();
  local_.evaluate(rows, solution.theta, tau);
  local_.build(problem, solution.theta, rows.count, solution.pinned,
               first_curvature(problem, solution));
  simplex_.solve(local_.subproblem(), local_.basis(), runner_);
  Scores scores{simplex_.scores(local_.subproblem()).head(rows.count),
                Vector(rows.count)};
  for (Index t = 0; t < rows.count; ++t) {
    scores.scale[t] = scores.location[t] * local_.slope(t);
  }
  return scores;
}

void Descent::residuals(const Problem& problem, double tau,
                        const Solution& solution, Eigen::Ref<Vector> out) {
  local_.evaluate(problem.rows(), solution.theta, tau);
  const Vector& residual = local_.residuals();
  const auto size = [&](Index t) {
    return problem.y_unit() + std::abs(local_.roots()[t]);
  };
  for (Index t = 0; t < out.size(); ++t) {
    out[t] = std::abs(residual[t]) > 1e-9 * size(t) ? residual[t] : 0;
  }
  // Near a cusp, the square root magnifies the rounding in h_t.
  for (const Pinned& pin : solution.pinned) {
    if (pin.row >= out.size()) continue;
    if (std::abs(out[pin.row]) < 1e-7 * size(pin.row)) out[pin.row] = 0;
  }
}

}  // namespace qdar
