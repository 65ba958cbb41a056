// The draws behind the tests of the size of losses: the two-sided test of the
// Expected Shortfall, and the model confidence set.
#include <cmath>

#include "core/backtest/backtests.h"

namespace qdar {
namespace {

// Minus infinity without breaches, as no sample speaks more for a milder ES.
double studentised(double sum, double squares, double expected) {
  return squares > 0 ? (sum - expected) / std::sqrt(squares)
                     : -std::numeric_limits<double>::infinity();
}

// Generalised Pareto with mean 1 and tail index 4, as is usual for returns.
// The statistic is studentised, so this choice matters only in small samples.
double random_excess(Random& random) {
  return 3 * (1 / std::sqrt(std::sqrt(random.uniform())) - 1);
}

}  // namespace

Backtest shortfall_bias_test(const VectorView& excesses, double expected,
                             Index n, double alpha, Runner& runner) {
  if (n == 0) return {};
  const double observed =
      studentised(excesses.sum(), excesses.squaredNorm(), expected);
  const double side = observed > 0 ? 1 : -1;
  const double usual = alpha * static_cast<double>(n);
  const double one_sided =
      monte_carlo_p(side * observed, usual, runner, [&](Random& random) {
        double sum = 0;
        double squares = 0;
        for_each_random_breach(n, alpha, random, [&](Index /*day*/) {
          const double excess = random_excess(random);
          sum += excess;
          squares += excess * excess;
        });
        return side * studentised(sum, squares, usual);
      });
  Backtest test;
  if (std::isfinite(observed)) test.statistic = observed;
  test.p_value = std::min(1.0, 2 * one_sided);
  return test;
}

Matrix resampled_mean_errors(const MatrixView& losses, Index block, Index draws,
                             Runner& runner) {
  const Index n = losses.rows();
  const Vector means = losses.colwise().mean();
  // Running sums that go on round the circle make a block one subtraction.
  Matrix sums = Matrix::Zero(losses.cols(), n + block);
  for (Index day = 1; day < n + block; ++day) {
    sums.col(day) =
        sums.col(day - 1) + losses.row((day - 1) % n).transpose() - means;
  }
  Matrix errors = Matrix::Zero(losses.cols(), draws);
  Random random(kBacktestSeed, 0);
  for (Index draw = 0; draw < draws; ++draw) {
    runner.check();
    for (Index filled = 0; filled < n; filled += block) {
      const auto first =
          static_cast<Index>(random.uniform() * static_cast<double>(n));
      errors.col(draw) +=
          sums.col(first + std::min(block, n - filled)) - sums.col(first);
    }
  }
  return errors.transpose() / static_cast<double>(n);
}

}  // namespace qdar
