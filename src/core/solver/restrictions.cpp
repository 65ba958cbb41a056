#include "core/solver/restrictions.h"

#include <stdexcept>

namespace qdar {

void Restrictions::check(Index terms) const {
  for (const Vector* part : {&fixed, &lasso, &ridge, &sign}) {
    if (part->size() != 0 && part->size() != terms) {
      throw std::invalid_argument(
          "A restriction must have an entry for each coefficient.");
    }
  }
  if (fixed.array().isInf().any()) {
    throw std::invalid_argument("A fixed coefficient must be finite.");
  }
  if (!(sign.array() == 0 || sign.array().abs() == 1).all()) {
    throw std::invalid_argument("A sign must be -1, 0 or 1.");
  }
  for (const Vector* sizes : {&lasso, &ridge}) {
    if (!sizes->allFinite() || (sizes->array() < 0).any()) {
      throw std::invalid_argument("A penalty must be finite and not negative.");
    }
  }
}

void Restrictions::impose(Vector& theta) const {
  for (Index j = 0; j < theta.size(); ++j) {
    if (holds(j)) theta[j] = fixed[j];
    if (sign_of(j) * theta[j] < 0) theta[j] = 0;
  }
}

double Restrictions::penalty(const Vector& theta) const {
  double sum = 0;
  if (lasso.size() > 0) sum += lasso.dot(theta.cwiseAbs());
  if (ridge.size() > 0) sum += ridge.dot(theta.cwiseAbs2());
  return sum;
}

}  // namespace qdar
