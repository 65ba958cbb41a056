// The self-weighted residual QACFs and their covariance: Theorem 3.
#pragma once

#include "core/inference/covariance.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// The residuals and their absolute values, each centred and divided by its
// standard deviation. Before the sample they count as 0, so that the results
// for fewer lags are part of those for more.
class LaggedResiduals {
 public:
  LaggedResiduals(const VectorView& residuals, Index lags);

  // 2K: K lags of the residual, then K of its absolute value.
  Index size() const { return 2 * lags_; }

  // Element `index` of eps_{t-1}, for t = first, first + 1, ...
  const double* column(Index index, Index first) const {
    return padded_.col(index / lags_).data() + lags_ - 1 - index % lags_ +
           first;
  }

 private:
  Index lags_;
  Matrix padded_;
};

// rho_1, ..., rho_K, then r_1, ..., r_K.
Vector residual_qacf(const LaggedResiduals& lagged, const VectorView& residuals,
                     const VectorView& weights, double tau, Runner& runner);

// Pi, as the mean of v_t v_t' with v_t = w_t (eps_{t-1} - H Omega_1^-1 qdot_t).
// Built this way it cannot be indefinite.
Matrix qacf_covariance(const LaggedResiduals& lagged,
                       const Expansion& expansion, Runner& runner);

}  // namespace qdar
