// Fits of one response at several levels, or of several orders. Each function
// counts the fits that it has finished in `done`, for a progress bar.
#pragma once

#include <atomic>
#include <vector>

#include "core/solver/restricted.h"

namespace qdar {

struct Sample {
  VectorView y;
  MatrixView location;  // X
  MatrixView scale;     // Z
  MatrixView weights;   // one column, or one for each level
};

// One solution a level, or none if the design lacks full rank. `hints` is
// empty, or has a start for each level.
std::vector<Solution> solve_levels(const Sample& sample, const VectorView& tau,
                                   const MatrixView& hints, Search search,
                                   const Control& control, Runner& runner,
                                   std::atomic<Index>& done,
                                   Eigen::Ref<Matrix> residuals);

// The same under restrictions. `slopes` gets those of loss_slopes().
std::vector<Solution> solve_levels(
    const Sample& sample, const Restrictions& restrictions,
    const VectorView& tau, const MatrixView& hints, Search search,
    const Control& control, Runner& runner, std::atomic<Index>& done,
    Eigen::Ref<Matrix> residuals, Eigen::Ref<Matrix> slopes);

// The orders 1 to X.cols() on one sample, with the orders of a level side by
// side; none if the design lacks full rank. Each order starts from the one
// below it too, so the loss never rises with the order.
std::vector<Solution> solve_orders(const Sample& sample, const VectorView& tau,
                                   const Control& control, Runner& runner,
                                   std::atomic<Index>& done);

// The random-weight bootstrap: each draw multiplies the weights by standard
// exponential variables, the same at all levels, and descends from `estimates`.
// One row a draw, with the coefficients of a level side by side.
Matrix bootstrap(const Sample& sample, const VectorView& tau,
                 const MatrixView& estimates, Index draws, std::uint64_t seed,
                 const Control& control, Runner& runner,
                 std::atomic<Index>& done);

}  // namespace qdar
