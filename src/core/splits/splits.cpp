#include "core/splits/splits.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/kernels/kernels.h"
#include "core/model/model.h"
#include "core/solver/simplex.h"
#include "core/support/random.h"

namespace qdar {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Losses closer than this, relatively, are a tie, which the first split wins.
constexpr double kTie = 1e-9;

// How many of the rows in `order` it takes to reach full rank; one more than
// there are if they never do.
Index rows_for_rank(const MatrixView& x, const std::vector<Index>& order) {
  Matrix basis = Matrix::Zero(x.cols(), x.cols());
  Index rank = 0;
  Index used = 0;
  for (const Index row : order) {
    ++used;
    Vector rest = x.row(row).normalized();
    for (Index j = 0; j < rank; ++j) {
      rest -= rest.dot(basis.col(j)) * basis.col(j);
    }
    if (rest.norm() > 1e-6) basis.col(rank++) = rest.normalized();
    if (rank == x.cols()) return used;
  }
  return used + 1;
}

// The least loss on the first sizes[0], sizes[1], ... of the rows in `order`.
// The regime only grows, so each fit starts from the vertex of the last one.
Vector growing_losses(const VectorView& y, const MatrixView& x,
                      const std::vector<Index>& order,
                      const std::vector<Index>& sizes, double tau,
                      Runner& runner) {
  const Index fewest = std::max(2 * x.cols(), rows_for_rank(x, order));
  Subproblem regime;
  regime.jacobian.setZero(padded(y.size()), x.cols());
  regime.residual.setZero(padded(y.size()));
  regime.weight.setOnes(padded(y.size()));
  regime.gradient.setZero(x.cols());
  regime.tau = tau;
  regime.flat_slope = 1e-10;

  Simplex simplex;
  std::vector<Index> basis;
  double loss_at_zero = 0;
  Vector losses = Vector::Constant(static_cast<Index>(sizes.size()), kInfinity);
  Index cut = 0;
  for (const Index size : sizes) {
    for (; regime.rows < size; ++regime.rows) {
      regime.jacobian.row(regime.rows) = x.row(order[regime.rows]);
      regime.residual[regime.rows] = y[order[regime.rows]];
      loss_at_zero += check_loss(regime.residual[regime.rows], tau);
    }
    if (size >= fewest) {
      runner.check();
      simplex.solve(regime, basis, runner);
      losses[cut] = loss_at_zero - simplex.decrease();
      basis = simplex.slots();
      basis.erase(std::remove(basis.begin(), basis.end(), Simplex::kFree),
                  basis.end());
    }
    ++cut;
  }
  return losses;
}

// The loss of both regimes together, at each threshold of one variable.
Vector split_losses(const VectorView& y, const MatrixView& x,
                    const VectorView& variable, const VectorView& thresholds,
                    double tau, Runner& runner) {
  std::vector<Index> order(y.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return variable[a] < variable[b]; });
  std::vector<Index> sizes;
  Index below = 0;
  for (Index cut = 0; cut < thresholds.size(); ++cut) {
    while (below < y.size() && variable[order[below]] <= thresholds[cut]) {
      ++below;
    }
    sizes.push_back(below);
  }
  const Vector lower = growing_losses(y, x, order, sizes, tau, runner);

  std::reverse(order.begin(), order.end());
  std::reverse(sizes.begin(), sizes.end());
  for (Index& size : sizes) size = y.size() - size;
  return lower + growing_losses(y, x, order, sizes, tau, runner).reverse();
}

}  // namespace

std::vector<Split> best_splits(const VectorView& y, const MatrixView& x,
                               const MatrixView& variables,
                               const VectorView& thresholds,
                               const VectorView& tau, Runner& runner) {
  // Without ties in y there is no degenerate vertex to cycle on.
  Vector jittered = y;
  Random random(0, 0);
  for (Index i = 0; i < y.size(); ++i) jittered[i] += 1e-11 * random.normal();

  const Index count = variables.cols();
  Matrix losses(thresholds.size(), count * tau.size());
  runner.for_each(losses.cols(), [&](Index task) {
    losses.col(task) = split_losses(jittered, x, variables.col(task % count),
                                    thresholds, tau[task / count], runner);
  });

  std::vector<Split> splits(tau.size());
  for (Index level = 0; level < tau.size(); ++level) {
    double lowest = kInfinity;
    for (Index variable = 0; variable < count; ++variable) {
      for (Index cut = 0; cut < thresholds.size(); ++cut) {
        const double loss = losses(cut, level * count + variable);
        if (loss < lowest * (1 - kTie)) {
          lowest = loss;
          splits[level] = {variable, cut};
        }
      }
    }
  }
  return splits;
}

}  // namespace qdar
