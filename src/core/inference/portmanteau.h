// The tests Q1, Q2 and Q, with their simulated null distributions.
#pragma once

#include <cstdint>

#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// Each holds Q1, Q2 and Q, in this order.
struct Portmanteau {
  Eigen::Vector3d statistics;
  Eigen::Vector3d p_values;
};

// Tests the first `lags` of both halves of `qacf`, whose covariance is
// `covariance` / n. A p-value counts the statistic itself among the draws, so
// that it is never 0.
Portmanteau portmanteau_tests(const VectorView& qacf,
                              const MatrixView& covariance, double n,
                              Index lags, Index draws, std::uint64_t seed,
                              Runner& runner);

}  // namespace qdar
