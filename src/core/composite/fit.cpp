#include "core/composite/fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/composite/innovation_fit.h"
#include "core/composite/minimiser.h"

namespace qdar {
namespace {

// The constants were chosen by out-of-sample loss on the series that
// inst/bench/daily.R marks "choice". Halving or doubling one matters little.
// Levels near the median say nothing of the scale, and far ones are too noisy.
constexpr std::array kLevels{0.025, 0.05, 0.1, 0.25, 0.75, 0.9, 0.95, 0.975};
constexpr double kKink = 0.25;
constexpr double kSharePull = 5;
constexpr double kLocationPull = 100;
// The mean absolute innovation when all terms are means of absolute values.
constexpr double kUsualSize = 0.965;

CompositeLoss composite_loss(const CompositeModel& model) {
  return {Eigen::Map<const Vector>(kLevels.data(), kLevels.size()), kKink,
          model.shares, model.shrink ? kSharePull : 0,
          model.shrink ? kLocationPull : 0};
}

// Means of absolute values fix the size of the innovations, and knowing it is a
// large part of the gain in short samples. With squares it must be estimated.
double innovation_size(const Terms& terms, const std::vector<double>& errors) {
  if (std::all_of(terms.scale.begin(), terms.scale.end(),
                  [](const Term& term) { return term.power == 1; })) {
    return 1;
  }
  double sum = 0;
  for (const double error : errors) sum += std::abs(error);
  return sum / (kUsualSize * static_cast<double>(errors.size()));
}

Innovations fit_innovations(const CompositeModel& model,
                            const CompositeFit& fit, const VectorView& y,
                            const MatrixView& x, const MatrixView& z) {
  std::vector<double> errors(y.size());
  for (Index t = 0; t < y.size(); ++t) {
    errors[t] = (y[t] - x.row(t).dot(fit.phi)) /
                CompositeFit::scale(z.row(t).dot(fit.gamma), z(t, 0));
  }
  const double size = innovation_size(model.terms, errors);
  const Innovations sample = sample_innovations(std::move(errors));
  if (!model.shrink || !(size > 0)) return sample;
  const auto zeros = static_cast<double>((y.array() == 0).count());
  return shrink_innovations(sample, y.size(), size,
                            zeros / static_cast<double>(y.size()));
}

}  // namespace

CompositeFit fit_composite(const CompositeModel& model, const VectorView& y,
                           const MatrixView& x, const MatrixView& z,
                           Runner& runner) {
  const Vector w = z.lazyProduct(model.shares).cwiseSqrt().cwiseInverse();
  if (y.size() < kLeastCompositeRows || !w.allFinite()) {
    throw std::invalid_argument("The series is too short or too still to fit.");
  }
  // An intercept is pulled to 0 in the units of the series, as a lag is.
  Vector units = Vector::Ones(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    if (is_constant(model.terms.location[j])) units[j] = 1 / w.mean();
  }
  const CompositeSolution solution = solve_composite(
      y, x * units.asDiagonal(), z, w, composite_loss(model), runner);
  CompositeFit fit{solution.phi.cwiseProduct(units),
                   solution.gamma.cwiseMax(0),
                   {},
                   solution.objective,
                   solution.converged};
  fit.innovations = fit_innovations(model, fit, y, x, z);
  return fit;
}

Vector composite_coefficients(const CompositeFit& fit,
                              const VectorView& levels) {
  Vector all(fit.phi.size() + fit.gamma.size() + levels.size());
  all << fit.phi, fit.gamma, levels.unaryExpr([&](double level) {
    return fit.innovations.quantile(level);
  });
  return all;
}

}  // namespace qdar
