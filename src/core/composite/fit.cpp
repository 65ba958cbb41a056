#include "core/composite/fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/composite/innovation_fit.h"
#include "core/composite/minimiser.h"
#include "core/composite/sample.h"
#include "core/support/sample_quantile.h"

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

// The pull on the location is worth this many observations. Squared gaps from 0
// up to kChanceGap times the expected are put down to chance.
constexpr double kLocationRows = 1200;
constexpr double kChanceGap = 9;
// A persistent series is unlike returns in other ways too: its runs would pass
// for spells of volatility. So the shares and the tails yield at this rate.
constexpr double kDoubt = 100;
// How far the series may move the typical shares to its falls or its rises.
constexpr double kMostLean = 0.9;
// Values beyond this many scales count no more in a correlation.
constexpr double kCorrelationReach = 3;

// The part of the squared correlation of a series with its last value that
// neither chance nor the persistence of a typical series explains.
double excess_persistence(const VectorView& y, const VectorView& last,
                          const VectorView& w) {
  const auto centred = [&](const VectorView& values) -> Vector {
    // Without this, a drift over a moving scale would pass for persistence.
    const double drift = sample_quantile(values, 0.5);
    const Vector held = ((values.array() - drift) * w.array())
                            .cwiseMin(kCorrelationReach)
                            .cwiseMax(-kCorrelationReach);
    return held.array() - held.mean();
  };
  const Vector one = centred(y);
  const Vector other = centred(last);
  const double correlation = one.dot(other) / (one.norm() * other.norm());
  const double excess =
      correlation * correlation -
      kChanceGap * (1 / static_cast<double>(y.size()) + 1 / kLocationRows);
  return excess > 0 ? excess : 0;
}

// The pull is that of a normal prior whose variance grows by `persistence`.
CompositeLoss composite_loss(const CompositeModel& model, double persistence) {
  const double pull = model.shrink ? 1 : 0;
  return {Eigen::Map<const Vector>(kLevels.data(), kLevels.size()),
          kKink,
          model.shares,
          pull * kSharePull / (1 + kDoubt * persistence),
          pull * kLocationPull / (1 + kLocationRows * persistence),
          model.falls};
}

// Means of absolute values fix the size of the innovations, and knowing it is a
// large part of the gain in short samples. With squares it must be estimated.
double innovation_size(const Terms& terms, const std::vector<double>& errors,
                       double persistence) {
  if (std::all_of(terms.scale.begin(), terms.scale.end(),
                  [](const Term& term) { return term.power == 1; })) {
    // What the last value foretells is no part of an innovation.
    return std::sqrt(1 - persistence);
  }
  double sum = 0;
  for (const double error : errors) sum += std::abs(error);
  return sum / (kUsualSize * static_cast<double>(errors.size()));
}

Innovations fit_innovations(const CompositeModel& model,
                            const CompositeFit& fit, const VectorView& y,
                            const MatrixView& x, const MatrixView& z,
                            double persistence) {
  std::vector<double> errors(y.size());
  for (Index t = 0; t < y.size(); ++t) {
    errors[t] = (y[t] - x.row(t).dot(fit.phi)) /
                CompositeFit::scale(z.row(t).dot(fit.gamma), z(t, 0));
  }
  const double size = innovation_size(model.terms, errors, persistence);
  const Innovations sample =
      sample_innovations(std::move(errors), model.bound_jumps);
  if (!model.shrink || !(size > 0)) return sample;
  const auto zeros = static_cast<double>((y.array() == 0).count());
  return shrink_innovations(sample, y.size(),
                            {size, zeros / static_cast<double>(y.size()),
                             model.falls, kDoubt * persistence});
}

// Where no asymmetry is assumed, the series tells which of the two typical ones
// it is more like.
CompositeModel lean_to_series(CompositeModel model, const VectorView& y) {
  if (model.falls != 0.5) return model;
  const double lean = kMostLean * std::tanh(falls_evidence(y));
  model.falls = (1 + lean) / 2;
  const double sum = model.shares.sum();
  for (Index j = 0; j < model.shares.size(); ++j) {
    const Term& term = model.terms.scale[j];
    if (term.column == 0 && term.side != Side::kAll) {
      model.shares[j] *= term.side == Side::kFalls ? 1 + lean : 1 - lean;
    }
  }
  model.shares *= sum / model.shares.sum();
  return model;
}

}  // namespace

CompositeFit fit_composite(const CompositeModel& assumed, const VectorView& y,
                           const MatrixView& x, const MatrixView& z,
                           Runner& runner) {
  const CompositeModel model = lean_to_series(assumed, y);
  const Vector w = z.lazyProduct(model.shares).cwiseSqrt().cwiseInverse();
  if (y.size() < kLeastCompositeRows || !w.allFinite()) {
    throw std::invalid_argument("The series is too short or too still to fit.");
  }
  // An intercept is pulled to 0 in the units of the series, as a lag is.
  Vector units = Vector::Ones(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    if (is_constant(model.terms.location[j])) units[j] = 1 / w.mean();
  }
  const double persistence = excess_persistence(y, x.col(0), w);
  const CompositeSolution solution =
      solve_composite(y, x * units.asDiagonal(), z, w,
                      composite_loss(model, persistence), runner);
  CompositeFit fit{solution.phi.cwiseProduct(units),
                   solution.gamma.cwiseMax(0),
                   {},
                   solution.objective,
                   solution.converged};
  fit.innovations = fit_innovations(model, fit, y, x, z, persistence);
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
