// What a fit may be asked to obey: coefficients held fixed or to one side of 0,
// and a penalty.
#pragma once

#include <cmath>

#include "core/support/types.h"

namespace qdar {

// Each vector is empty, or has an entry for each coefficient. The loss becomes
//   sum w_t rho_tau(y_t - q_t) + sum lasso_j |theta_j| + sum ridge_j theta_j^2.
struct Restrictions {
  Vector fixed;  // NaN where the coefficient is free
  Vector lasso;
  Vector ridge;
  Vector sign;  // 1 for theta_j >= 0, -1 for theta_j <= 0, or 0

  bool empty() const { return fixed.size() == 0 && fixes_only(); }
  bool fixes_only() const {
    return lasso.size() + ridge.size() + sign.size() == 0;
  }
  bool holds(Index j) const {
    return fixed.size() > 0 && !std::isnan(fixed[j]);
  }
  // What acts on a coefficient: nothing, if it is held.
  double lasso_on(Index j) const {
    return lasso.size() > 0 && !holds(j) ? lasso[j] : 0;
  }
  double ridge_on(Index j) const {
    return ridge.size() > 0 && !holds(j) ? ridge[j] : 0;
  }
  double sign_of(Index j) const {
    return sign.size() > 0 && !holds(j) ? sign[j] : 0;
  }
  // Whether a minimum may well have the coefficient at exactly 0.
  bool kinked(Index j) const { return lasso_on(j) > 0 || sign_of(j) != 0; }
  // Whether the data alone must determine the coefficient.
  bool leaves_alone(Index j) const {
    return !holds(j) && lasso_on(j) == 0 && ridge_on(j) == 0;
  }

  // Throws unless they suit a model with so many coefficients.
  void check(Index terms) const;
  // Puts in the fixed values, and 0 where the sign is wrong.
  void impose(Vector& theta) const;
  double penalty(const Vector& theta) const;
};

}  // namespace qdar
