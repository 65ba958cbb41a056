#include "core/solver/levels.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "core/solver/tuning.h"
#include "core/support/random.h"

namespace qdar {
namespace {

// Central levels take longest. Begun first, they keep no thread waiting.
std::vector<Index> central_first(const VectorView& tau) {
  std::vector<Index> order(tau.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::abs(tau[a] - 0.5) < std::abs(tau[b] - 0.5);
  });
  return order;
}

bool all_full_rank(const std::deque<Problem>& problems) {
  return std::all_of(problems.begin(), problems.end(),
                     [](const Problem& one) { return one.full_rank(); });
}

Vector hint_at(const MatrixView& hints, Index level) {
  return hints.size() == 0 ? Vector() : Vector(hints.col(level));
}

// The same model, written with one more lag in each part.
Vector next_order(const Vector& theta) {
  const Index order = theta.size() / 2;
  Vector longer(theta.size() + 2);
  longer << theta.head(order), 0, theta.tail(order + 1), 0;
  return longer;
}

}  // namespace

std::vector<Solution> solve_levels(const Sample& sample, const VectorView& tau,
                                   const MatrixView& hints, Search search,
                                   const Control& control, Runner& runner,
                                   std::atomic<Index>& done,
                                   Eigen::Ref<Matrix> residuals) {
  std::deque<Problem> problems;
  for (Index j = 0; j < sample.weights.cols(); ++j) {
    runner.check();
    problems.emplace_back(sample.y, sample.location, sample.scale,
                          sample.weights.col(j), Restrictions(), &runner);
  }
  if (!all_full_rank(problems)) return {};
  std::vector<Solution> solutions(tau.size());
  const std::vector<Index> order = central_first(tau);
  runner.for_each(tau.size(), [&](Index task) {
    const Index level = order[task];
    const Problem& problem = problems[problems.size() == 1 ? 0 : level];
    Solver solver(control, runner);
    solutions[level] =
        solver.solve(problem, tau[level], hint_at(hints, level), search);
    solver.descent().residuals(problem, tau[level], solutions[level],
                               residuals.col(level));
    ++done;
  });
  return solutions;
}

std::vector<Solution> solve_levels(
    const Sample& sample, const Restrictions& restrictions,
    const VectorView& tau, const MatrixView& hints, Search search,
    const Control& control, Runner& runner, std::atomic<Index>& done,
    Eigen::Ref<Matrix> residuals, Eigen::Ref<Matrix> slopes) {
  std::vector<Solution> solutions(tau.size());
  runner.for_each(tau.size(), [&](Index level) {
    const VectorView weights =
        sample.weights.col(sample.weights.cols() == 1 ? 0 : level);
    Solver solver(control, runner);
    ActiveSet set(solver, sample.y, sample.location, sample.scale, weights,
                  restrictions, tau[level], hint_at(hints, level));
    if (!set.full_rank()) return;
    solutions[level] = set.solve(search);
    set.residuals(solutions[level], residuals.col(level));
    slopes.col(level) = set.slopes(solutions[level]);
    ++done;
  });
  const auto unsolved = [](const Solution& one) {
    return one.theta.size() == 0;
  };
  if (std::any_of(solutions.begin(), solutions.end(), unsolved)) return {};
  return solutions;
}

std::vector<Solution> solve_orders(const Sample& sample, const VectorView& tau,
                                   const Control& control, Runner& runner,
                                   std::atomic<Index>& done) {
  const Index orders = sample.location.cols();
  std::deque<Problem> problems;
  for (Index p = 1; p <= orders; ++p) {
    runner.check();
    problems.emplace_back(sample.y, sample.location.leftCols(p),
                          sample.scale.leftCols(p + 1), sample.weights.col(0));
  }
  if (!all_full_rank(problems)) return {};
  std::vector<Solution> solutions(orders * tau.size());
  const std::vector<Index> order = central_first(tau);
  runner.for_each(tau.size(), [&](Index task) {
    const Index level = order[task];
    Solver solver(control, runner);
    Vector hint;
    for (Index p = 0; p < orders; ++p) {
      Solution& solution = solutions[level * orders + p];
      const double allowance =
          tuning::kOrderAllowance / static_cast<double>(p + 1);
      solution = solver.solve(problems[p], tau[level], hint, allowance);
      hint = next_order(solution.theta);
      ++done;
    }
  });
  return solutions;
}

Matrix bootstrap(const Sample& sample, const VectorView& tau,
                 const MatrixView& estimates, Index draws, std::uint64_t seed,
                 const Control& control, Runner& runner,
                 std::atomic<Index>& done) {
  const Index terms = estimates.rows();
  Matrix out(draws, estimates.size());
  runner.for_each(draws, [&](Index draw) {
    Random random(seed, draw);
    Vector multipliers(sample.y.size());
    for (Index t = 0; t < multipliers.size(); ++t) {
      multipliers[t] = random.exponential();
    }
    Solver solver(control, runner);
    const Index levels_each = tau.size() / sample.weights.cols();
    for (Index j = 0; j < sample.weights.cols(); ++j) {
      const Vector weights = sample.weights.col(j).cwiseProduct(multipliers);
      const Problem problem(sample.y, sample.location, sample.scale, weights);
      for (Index level = j; level < j + levels_each; ++level) {
        out.row(draw).segment(level * terms, terms) =
            solver.refine(problem, tau[level], estimates.col(level)).theta;
      }
    }
    done += tau.size();
  });
  return out;
}

}  // namespace qdar
