#include "core/model/recursion.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/model/model.h"

namespace qdar {
namespace {

double next_value(const Terms& terms, const MatrixView& coefficients,
                  Index step, const double* present, bool with_constant) {
  Index column = 0;
  double location = 0;
  double scale = 0;
  TermState none;
  for (const Term& term : terms.location) {
    location += coefficients(step, column++) * term.step(none, present);
  }
  for (const Term& term : terms.scale) {
    const double coefficient = coefficients(step, column++);
    if (with_constant || !is_constant(term)) {
      scale += coefficient * term.step(none, present);
    }
  }
  return location + signed_sqrt(scale);
}

}  // namespace

void run_recursion(const Terms& terms, const MatrixView& coefficients,
                   Eigen::Ref<Vector> path) {
  double* present = path.data() + memory(terms);
  for (Index step = 0; step < coefficients.rows(); ++step, ++present) {
    *present = next_value(terms, coefficients, step, present, true);
  }
}

Vector growth_rates(const Terms& terms, const MatrixView& coefficients) {
  const Index lags = memory(terms);
  Vector rates = Vector::Constant(coefficients.rows(),
                                  -std::numeric_limits<double>::infinity());
  if (lags == 0) return rates;
  // Unequal values, so that the start is not a fixed point of the recursion.
  Vector state(lags);
  for (Index i = 0; i < lags; ++i) state[i] = 1 / static_cast<double>(lags - i);
  for (Index step = 0; step < coefficients.rows(); ++step) {
    const double value =
        next_value(terms, coefficients, step, state.data() + lags, false);
    std::copy(state.data() + 1, state.data() + lags, state.data());
    state[lags - 1] = value;
    const double size = state.cwiseAbs().maxCoeff();
    if (size == 0) break;
    rates[step] = std::log(size);
    state /= size;
  }
  return rates;
}

}  // namespace qdar
