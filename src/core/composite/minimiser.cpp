// A quasi-Newton search that starts from the loss's expected curvature, so that
// about ten passes over the data reach the minimum.
#include "core/composite/minimiser.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/composite/objective.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// A standard error moves the objective by about 0.1, so the search ends within
// a thousandth of one.
constexpr double kTolerance = 1e-8;
constexpr int kMaxSteps = 200;
constexpr int kMaxHalvings = 30;
constexpr double kSufficientDecrease = 1e-4;
// Where the penalty bars 0, one step keeps at least this part of a share.
constexpr double kKeptShare = 0.2;
// Keeps the curvature definite when two terms coincide.
constexpr double kRidge = 1e-9;

struct Point {
  Vector theta;     // phi, gamma, c
  Vector gradient;  // of the loss alone
  double objective = 0;
};

// The minimum of g'd + d'Hd / 2 over the d with sum'd = 0 that equal `step`
// where `held`. Returns the multiplier of that sum.
double face_minimum(Matrix hessian, Vector gradient, Vector sum,
                    const std::vector<bool>& held, Vector& step) {
  double total = 0;
  for (Index j = 0; j < step.size(); ++j) {
    if (!held[j]) continue;
    gradient += step[j] * hessian.col(j);
    total += sum[j] * step[j];
    hessian.row(j).setZero();
    hessian.col(j).setZero();
    hessian(j, j) = 1;
    gradient[j] = -step[j];
    sum[j] = 0;
  }
  if (!invert_definite(hessian)) hessian.setZero();
  const Vector newton = -hessian.lazyProduct(gradient);
  const Vector across = hessian.lazyProduct(sum);
  const double multiplier = (sum.dot(newton) + total) / sum.dot(across);
  step = newton - multiplier * across;
  return multiplier;
}

// The same over d >= lowest, by active sets. The step 0 is feasible.
Vector bounded_step(const Matrix& hessian, const Vector& gradient,
                    const Vector& sum, const Vector& lowest) {
  const Index size = gradient.size();
  std::vector<bool> held(size, false);
  Vector step = Vector::Zero(size);
  for (Index round = 0; round < 4 * size; ++round) {
    Vector target = step;
    const double multiplier =
        face_minimum(hessian, gradient, sum, held, target);
    double length = 1;
    Index changed = -1;
    for (Index j = 0; j < size; ++j) {
      if (held[j] || !(target[j] < lowest[j])) continue;
      const double reach = (lowest[j] - step[j]) / (target[j] - step[j]);
      if (reach < length) {
        length = reach;
        changed = j;
      }
    }
    step += length * (target - step);
    if (changed >= 0) {
      step[changed] = lowest[changed];
    } else {
      const Vector slope =
          gradient + hessian.lazyProduct(step) + multiplier * sum;
      double steepest = -kTolerance;
      for (Index j = 0; j < size; ++j) {
        if (held[j] && slope[j] < steepest) {
          steepest = slope[j];
          changed = j;
        }
      }
      if (changed < 0) break;
    }
    held[changed] = !held[changed];
  }
  return step;
}

// BFGS with Powell's damping, which keeps the curvature definite.
void learn(Matrix& curvature, const Vector& step, Vector change) {
  constexpr double kLeastBend = 0.2;
  const Vector expected = curvature.lazyProduct(step);
  const double bend = step.dot(expected);
  if (!(bend > 0)) return;
  if (step.dot(change) < kLeastBend * bend) {
    const double part = (1 - kLeastBend) * bend / (bend - step.dot(change));
    change = part * change + (1 - part) * expected;
  }
  curvature += change.lazyProduct(change.transpose()) / step.dot(change) -
               expected.lazyProduct(expected.transpose()) / bend;
}

class Minimiser {
 public:
  Minimiser(const ScaledLoss& objective, const CompositeLoss& loss,
            Vector start, Index phis)
      : objective_(objective),
        loss_(loss),
        phis_(phis),
        gammas_(loss.shares.size()),
        at_(evaluate(std::move(start))),
        curvature_(objective.curvature(at_.theta)) {
    curvature_.diagonal().array() += kRidge * curvature_.trace();
  }

  CompositeSolution run(Runner& runner) {
    CompositeSolution solution;
    for (; solution.steps < kMaxSteps; ++solution.steps) {
      runner.check();
      double slope = 0;
      const Vector step = propose(slope);
      solution.converged = -slope < kTolerance;
      if (solution.converged || !advance(step, slope)) break;
    }
    solution.phi = at_.theta.head(phis_);
    solution.gamma = at_.theta.segment(phis_, gammas_);
    solution.quantiles = at_.theta.tail(loss_.levels.size());
    solution.objective = at_.objective;
    return solution;
  }

 private:
  Point evaluate(Vector theta) {
    Point point{std::move(theta), Vector(), 0};
    point.objective =
        objective_.evaluate(point.theta, point.gradient) +
        loss_.location_pull * point.theta.head(phis_).squaredNorm();
    for (Index j = 0; j < gammas_ && loss_.share_pull > 0; ++j) {
      point.objective -= loss_.share_pull * loss_.shares[j] *
                         std::log(point.theta[phis_ + j] / loss_.shares[j]);
    }
    return point;
  }

  // The penalty's derivatives are exact: only the loss's curvature is learnt.
  Vector propose(double& slope) const {
    const Index size = at_.theta.size();
    Matrix hessian = curvature_;
    Vector gradient = at_.gradient;
    Vector sum = Vector::Zero(size);
    Vector lowest = Vector::Constant(size, -HUGE_VAL);
    gradient.head(phis_) += 2 * loss_.location_pull * at_.theta.head(phis_);
    hessian.diagonal().head(phis_).array() += 2 * loss_.location_pull;
    for (Index j = phis_; j < phis_ + gammas_; ++j) {
      const double gamma = at_.theta[j];
      sum[j] = 1;
      lowest[j] = -gamma;
      if (loss_.share_pull == 0) continue;
      const double pull = loss_.share_pull * loss_.shares[j - phis_] / gamma;
      gradient[j] -= pull;
      hessian(j, j) += pull / gamma;
      lowest[j] *= 1 - kKeptShare;
    }
    // The loss is flat where gamma grows and c shrinks to match. No step goes
    // that way, so curvature may be added there.
    hessian += curvature_.trace() * sum.lazyProduct(sum.transpose());
    Vector step = bounded_step(hessian, gradient, sum, lowest);
    slope = gradient.dot(step);
    return step;
  }

  bool advance(Vector step, double slope) {
    for (int halving = 0; halving < kMaxHalvings; ++halving) {
      Point next = evaluate(at_.theta + step);
      if (next.objective <= at_.objective + kSufficientDecrease * slope) {
        learn(curvature_, step, next.gradient - at_.gradient);
        at_ = std::move(next);
        return true;
      }
      step /= 2;
      slope /= 2;
    }
    return false;
  }

  const ScaledLoss& objective_;
  const CompositeLoss& loss_;
  Index phis_;
  Index gammas_;
  Point at_;
  Matrix curvature_;
};

}  // namespace

CompositeSolution minimise_scaled(const ScaledLoss& objective,
                                  const CompositeLoss& loss, Vector start,
                                  Index phis, Runner& runner) {
  return Minimiser(objective, loss, std::move(start), phis).run(runner);
}

CompositeSolution solve_composite(const VectorView& y, const MatrixView& x,
                                  const MatrixView& z, const VectorView& w,
                                  const CompositeLoss& loss, Runner& runner) {
  const CompositeObjective objective(y, x, z, w, loss);
  return minimise_scaled(objective, loss, objective.start(), x.cols(), runner);
}

}  // namespace qdar
