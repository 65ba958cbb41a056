#include "core/solver/simplex.h"

#include <algorithm>
#include <cmath>

#include "core/kernels/kernels.h"
#include "core/model/model.h"

namespace qdar {
namespace {

Columns columns(const Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols()};
}

double psi(double side, double tau) {
  return side == 0 ? 0 : tau - 0.5 + 0.5 * side;
}

}  // namespace

bool Simplex::solve(const Subproblem& problem, const std::vector<Index>& basis,
                    Runner& runner) {
  start(problem, basis);
  const Index max_pivots = 50 + (problem.curved ? 10 : 50) * step_.size();
  bool minimum = false;
  for (Index pivot = 1; pivot <= max_pivots; ++pivot) {
    if (pivot % 32 == 0) runner.check();
    const Move move = steepest_move(problem);
    minimum = move.slope == 0;
    if (minimum || !take(problem, move)) break;
  }

  decrease_ = -problem.gradient.dot(step_);
  if (problem.curved) {
    bend_.noalias() = problem.hessian.lazyProduct(step_);
    decrease_ -= 0.5 * bend_.dot(step_);
  }
  for (Index i = 0; i < problem.rows; ++i) {
    decrease_ +=
        problem.weight[i] * (check_loss(problem.residual[i], problem.tau) -
                             check_loss(residual_[i], problem.tau));
  }
  return minimum;
}

Vector Simplex::scores(const Subproblem& problem) const {
  Vector scores(problem.rows);
  for (Index i = 0; i < problem.rows; ++i) {
    scores[i] = problem.weight[i] * psi(side_[i], problem.tau);
  }
  for (Index j = 0; j < step_.size(); ++j) {
    if (slots_[j] != kFree) scores[slots_[j]] = multipliers_[j];
  }
  return scores;
}

void Simplex::start(const Subproblem& problem,
                    const std::vector<Index>& basis) {
  const Index terms = problem.jacobian.cols();
  const Index capacity = problem.jacobian.rows();
  slots_.assign(terms, kFree);
  edges_.setIdentity(terms, terms);
  step_.setZero(terms);
  multipliers_.resize(terms);
  entering_.resize(terms);
  bend_.setZero(terms);
  gradient_ = problem.gradient;
  for (Vector* by_row : {&residual_, &side_, &rate_}) by_row->resize(capacity);
  kinks_.resize(capacity + 1);
  residual_.head(problem.rows) = problem.residual.head(problem.rows);

  for (const Index row : basis) {
    load_row(problem, row);
    Index slot = kFree;
    double largest = 1e-7 * entering_.cwiseAbs().maxCoeff();
    for (Index j = 0; j < terms; ++j) {
      if (slots_[j] == kFree && std::abs(entering_[j]) > largest) {
        largest = std::abs(entering_[j]);
        slot = j;
      }
    }
    if (slot != kFree) replace(slot, row);
  }
  if (!basis.empty()) {
    direction_.setZero(terms);
    for (Index j = 0; j < terms; ++j) {
      if (slots_[j] != kFree) {
        direction_ += edges_.col(j) * residual_[slots_[j]];
      }
    }
    kernels().combine(columns(problem.jacobian), problem.rows,
                      direction_.data(), rate_.data());
    if (problem.curved) {
      bend_.noalias() = problem.hessian.lazyProduct(direction_);
    }
    advance(problem, 1);
  }

  for (Index i = 0; i < problem.rows; ++i) {
    side_[i] = std::copysign(1.0, residual_[i]);
    rate_[i] = problem.weight[i] * (problem.tau - 0.5 + 0.5 * side_[i]);
  }
  for (const Index row : slots_) {
    if (row != kFree) side_[row] = rate_[row] = residual_[row] = 0;
  }
  gradient_.noalias() -= problem.jacobian.topRows(problem.rows).transpose() *
                         rate_.head(problem.rows);
}

// A slope of 0 says that no edge leads down.
Simplex::Move Simplex::steepest_move(const Subproblem& problem) {
  // Free slots go first, unless what they offer is next to nothing.
  constexpr double kFreePriority = 1e4;
  Move best{0, 1, 0};
  double best_score = 0;
  for (Index j = 0; j < step_.size(); ++j) {
    const double along = multipliers_[j] = gradient_.dot(edges_.col(j));
    const double weight = slots_[j] == kFree ? 0 : problem.weight[slots_[j]];
    const double up = along + weight * (1 - problem.tau);
    const double down = weight * problem.tau - along;
    const double slope = std::min(up, down);
    if (!(slope < 0)) continue;
    double score = slope * slope / edges_.col(j).squaredNorm();
    if (score < problem.flat_slope * problem.flat_slope) continue;
    if (slots_[j] == kFree) score *= kFreePriority;
    if (score > best_score) {
      best_score = score;
      best = {j, up < down ? 1.0 : -1.0, slope};
    }
  }
  return best;
}

// Returns false, and changes nothing, if the objective falls without end.
bool Simplex::take(const Subproblem& problem, const Move& move) {
  direction_ = move.sign * edges_.col(move.slot);
  kernels().combine(columns(problem.jacobian), problem.rows, direction_.data(),
                    rate_.data());
  double curvature = 0;
  if (problem.curved) {
    bend_.noalias() = problem.hessian.lazyProduct(direction_);
    curvature = std::max(0.0, bend_.dot(direction_));
  }

  // A row whose rate is mere rounding would make a singular basis.
  const double still = 1e-13 * direction_.norm();
  Index count = 0;
  for (Index i = 0; i < problem.rows; ++i) {
    kinks_[count].row = i;
    count += static_cast<Index>(side_[i] * rate_[i] > still);
  }
  for (Index i = 0; i < count; ++i) {
    kinks_[i].at = residual_[kinks_[i].row] / rate_[kinks_[i].row];
  }
  double slope = move.slope;
  const Index passed = pass_kinks(problem, count, curvature, slope);
  const bool at_kink =
      passed < count && slope + curvature * kinks_[passed].at <= 0;
  if (!at_kink && curvature == 0) return false;

  advance(problem, at_kink ? kinks_[passed].at : -slope / curvature);
  for (Index i = 0; i < passed; ++i) {
    set_side(problem, kinks_[i].row, -side_[kinks_[i].row]);
  }
  if (slots_[move.slot] != kFree) {
    set_side(problem, slots_[move.slot], -move.sign);
  }
  if (at_kink) {
    const Index row = kinks_[passed].row;
    set_side(problem, row, 0);
    residual_[row] = 0;
    load_row(problem, row);
    replace(move.slot, row);
  } else {
    entering_.noalias() = edges_.transpose().lazyProduct(bend_);
    replace(move.slot, kFree);
    edges_.col(move.slot).normalize();
  }
  return true;
}

// A weighted median by selection. Brings the kinks beyond which the objective
// still falls to the front, followed by the next one, and returns their number.
Index Simplex::pass_kinks(const Subproblem& problem, Index count,
                          double curvature, double& slope) {
  // Most moves end at one of the nearest kinks, which scans find sooner.
  constexpr Index kScans = 6;
  const auto nearer = [](const Kink& a, const Kink& b) { return a.at < b.at; };
  Index low = 0;
  Index high = count;
  while (low < high) {
    Index middle = low;
    if (low < kScans) {
      Index nearest = low;
      double at = kinks_[low].at;
      for (Index i = low + 1; i < high; ++i) {
        nearest = kinks_[i].at < at ? i : nearest;
        at = std::min(at, kinks_[i].at);
      }
      std::swap(kinks_[low], kinks_[nearest]);
    } else {
      middle = low + (high - low) / 4;
      std::nth_element(kinks_.begin() + low, kinks_.begin() + middle,
                       kinks_.begin() + high, nearer);
    }
    double beyond = slope;
    for (Index i = low; i <= middle; ++i) {
      beyond += problem.weight[kinks_[i].row] * std::abs(rate_[kinks_[i].row]);
    }
    if (beyond + curvature * kinks_[middle].at < 0) {
      slope = beyond;
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

void Simplex::set_side(const Subproblem& problem, Index row, double side) {
  const double change = psi(side, problem.tau) - psi(side_[row], problem.tau);
  gradient_ -=
      problem.weight[row] * change * problem.jacobian.row(row).transpose();
  side_[row] = side;
}

void Simplex::load_row(const Subproblem& problem, Index row) {
  direction_ = problem.jacobian.row(row);
  entering_.noalias() = edges_.transpose().lazyProduct(direction_);
}

void Simplex::replace(Index slot, Index row) {
  edges_.col(slot) *= 1 / entering_[slot];
  for (Index j = 0; j < edges_.cols(); ++j) {
    if (j != slot) edges_.col(j) -= entering_[j] * edges_.col(slot);
  }
  slots_[slot] = row;
}

void Simplex::advance(const Subproblem& problem, double length) {
  step_ += length * direction_;
  gradient_ += length * bend_;
  residual_.head(problem.rows) -= length * rate_.head(problem.rows);
}

}  // namespace qdar
