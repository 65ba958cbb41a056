// The smooth model: its fit, its intervals, its tests and its distribution.
#include <algorithm>
#include <cmath>

#include "core/forecast/quantile_grid.h"
#include "core/smooth/coefficients.h"
#include "core/smooth/fit.h"
#include "core/smooth/inference.h"
#include "stress.h"

namespace stress {
namespace {

// The paper's design and weights. Its rank may be deficient.
qdar::SmoothSample lagged_sample(const Case& one, Index order) {
  const Index rows = std::min<Index>(one.data.rows() - order, 2000);
  qdar::SmoothSample sample{one.data.col(0).segment(order, rows),
                            Matrix(rows, order), Matrix::Ones(rows, order + 1),
                            Vector::Ones(rows)};
  for (Index j = 1; j <= order; ++j) {
    const auto lag = one.data.col(0).segment(order - j, rows);
    sample.x.col(j - 1) = lag;
    sample.z.col(j) = lag.cwiseAbs2();
    sample.w.array() += (lag / one.unit).array().abs().cube();
  }
  sample.w = sample.w.cwiseInverse();
  return sample;
}

// Without a density the covariance and the tests are NaN, which is no fault.
bool has_sound_inference(const qdar::SmoothSample& sample,
                         const qdar::SmoothCurves& curves, Index horizon,
                         qdar::Runner& runner) {
  const qdar::SmoothExpansion expansion(sample, curves, {horizon, sample.y},
                                        runner);
  const qdar::ScoreTest test = expansion.test(
      curves.form.degree + 2, Vector::Ones(curves.form.terms()), true);
  if (test.statistic < 0) return false;
  const Matrix covariance = expansion.covariance();
  if (!covariance.allFinite()) return true;
  const Vector typical =
      qdar::cross_product(sample.z, sample.w) / sample.w.sum();
  bool sound = true;
  for (const double level : {1e-6, 0.05, 0.5, 0.77}) {
    const Matrix limits =
        qdar::paper_limits(curves, covariance, typical, level, 1.96);
    sound &= !(limits.col(0).array() > limits.col(1).array()).any() &&
             qdar::paper_slopes(curves, level).allFinite();
  }
  return sound;
}

bool has_distribution(const qdar::SmoothSample& sample,
                      const qdar::SmoothCurves& curves) {
  const Vector levels = Vector::LinSpaced(9, 0.01, 0.99);
  Vector quantiles = levels.unaryExpr([&](double level) {
    return sample.y[0] -
           qdar::LevelTrack(sample, curves.at(level)).residuals[0];
  });
  qdar::QuantileGrid::rearrange(quantiles);
  const qdar::QuantileGrid grid(levels, 1, 7);
  const Vector fallen = sample.y.unaryExpr(
      [&](double value) { return grid.level_of(quantiles, value); });
  return (fallen.array() >= 0 && fallen.array() <= 1).all() &&
         grid.excess(quantiles, 0.001) >= 0 && grid.excess(quantiles, 0.7) >= 0;
}

}  // namespace

Outcome try_smooth(const Case& one, Random& random, qdar::Runner& runner) {
  const qdar::SmoothSample sample = lagged_sample(one, below(random, 3));
  Outcome outcome;
  outcome.refused =
      sample.y.size() < 20 || (sample.z.colwise().sum().array() == 0).any();
  if (outcome.refused) return outcome;

  const qdar::SmoothFit fit =
      qdar::fit_smooth(sample, below(random, 4), runner);
  outcome.losses = {fit.objective / one.unit};
  outcome.unconverged = static_cast<int>(!fit.converged);
  // The draws for overlapping sums are slow under the sanitizers.
  const Index horizon = one.number % 37 == 0 ? 3 : 1;
  outcome.sound = fit.curves.theta.allFinite() &&
                  qdar::paper_coefficients(fit.curves, 0.001).allFinite() &&
                  has_sound_inference(sample, fit.curves, horizon, runner) &&
                  has_distribution(sample, fit.curves);
  return outcome;
}

}  // namespace stress
