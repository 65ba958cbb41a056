// The one model inside: q = X phi + S_Q(Z gamma), with theta = (phi, gamma).
#pragma once

#include <cmath>

#include "core/support/types.h"

namespace qdar {

// S_Q.
inline double signed_sqrt(double value) {
  return std::copysign(std::sqrt(std::abs(value)), value);
}

// rho_tau.
inline double check_loss(double residual, double tau) {
  return residual * (residual < 0 ? tau - 1 : tau);
}

// q_t for each row. A scale design without columns gives a linear model.
Vector conditional_quantiles(const MatrixView& location_design,
                             const MatrixView& scale_design,
                             const VectorView& theta);

}  // namespace qdar
