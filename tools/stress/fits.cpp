// Fits at single levels, with their restrictions, inference, paths and rolling.
#include <cmath>

#include "core/forecast/process.h"
#include "core/forecast/rolling.h"
#include "core/inference/portmanteau.h"
#include "core/inference/profile.h"
#include "core/inference/qacf.h"
#include "core/model/model.h"
#include "core/solver/levels.h"
#include "core/splits/splits.h"
#include "stress.h"

namespace stress {
namespace {

qdar::Terms draw_terms(Random& random, Index order) {
  const bool linear = random.uniform() < 0.2;
  qdar::Terms terms;
  (linear ? terms.location : terms.scale)
      .push_back(qdar::make_term("constant"));
  for (Index j = 1; j <= order; ++j) {
    const auto lag = static_cast<double>(j);
    terms.location.push_back(qdar::make_term("lag", 0, lag));
    if (!linear) terms.scale.push_back(qdar::make_term("square", 0, lag));
  }
  if (!linear && random.uniform() < 0.3) {
    const auto side = static_cast<qdar::Side>(below(random, 3));
    const int power = 1 + static_cast<int>(below(random, 2));
    const auto width = static_cast<double>(2 + below(random, 5));
    terms.scale.push_back(random.uniform() < 0.5
                              ? qdar::make_term("sma", 0, width, side, power)
                              : qdar::make_term("ewma", 0, 0.9, side, power));
  }
  return terms;
}

// Whether the loss is finite, and is that of the coefficients.
bool is_consistent(const qdar::Sample& sample, double tau,
                   const qdar::Solution& fit) {
  const Vector residuals =
      sample.y -
      qdar::conditional_quantiles(sample.location, sample.scale, fit.theta);
  double loss = 0;
  for (Index t = 0; t < residuals.size(); ++t) {
    loss += sample.weights(t, 0) * qdar::check_loss(residuals[t], tau);
  }
  const double size = sample.weights.col(0).dot(sample.y.cwiseAbs());
  return fit.theta.allFinite() && std::abs(loss - fit.loss) <= 1e-6 * size;
}

// The first level is tested, with the other two standing in for its neighbours.
bool has_sound_inference(const qdar::Sample& sample, const Matrix& estimates,
                         const Matrix& residuals, double unit,
                         qdar::Runner& runner) {
  constexpr Index kLags = 2;
  const qdar::LevelFit fit{
      sample.location,       sample.scale,
      sample.weights.col(0), 0.5,
      estimates.col(0),      {estimates.col(1), estimates.col(2), 0.1}};
  std::vector<qdar::Expansion> level;
  level.emplace_back(fit, unit, runner);
  if (!level[0].exists() || residuals.rows() <= kLags) return true;
  const qdar::ProfileScales scales =
      qdar::profile_scales(fit, residuals.col(1).cwiseAbs(), unit, runner);
  if (scales.errors.size() > 0 && residuals.rows() < 60) {
    qdar::Solver solver({0, 1e-10, 50}, runner);
    const double loss = 0.5 * fit.weights.dot(residuals.col(0).cwiseAbs());
    const qdar::ProfileSide side{fit.theta[0], loss, scales.ratios[0],
                                 scales.errors[0], 100 * scales.errors[0]};
    if (!(qdar::profile_end(side, sample.y, fit, 0, solver).value >=
          side.estimate)) {
      return false;
    }
  }
  const qdar::LaggedResiduals lagged(residuals.col(0), kLags);
  const Vector qacf =
      qdar::residual_qacf(lagged, residuals.col(0), fit.weights, 0.5, runner);
  const Matrix pi = qdar::qacf_covariance(lagged, level[0], runner);
  level[0].steady_slopes(qdar::joint_covariance(level, runner), runner);
  if (!pi.allFinite()) return true;
  const Eigen::Array3d p_values =
      qdar::portmanteau_tests(qacf, pi, static_cast<double>(residuals.rows()),
                              kLags, 50, 1, runner)
          .p_values;
  return (p_values > 0 && p_values <= 1).all();
}

// Paths may explode, and a split may not exist: only the sanitizers judge
// these.
void simulate_and_split(const Matrix& data, const qdar::Terms& terms,
                        const qdar::Sample& sample, const Matrix& estimates,
                        double unit, qdar::Runner& runner) {
  const Vector levels = Vector::LinSpaced(estimates.cols(), 0.1, 0.9);
  Matrix paths(5, 3);
  std::atomic<Index> done{0};
  const Vector drawn;
  qdar::draw_paths({terms, estimates.transpose(), {levels, 1, 1}},
                   {data, data.rows(), drawn, 2}, {1}, runner, done, paths);
  // A system, of the same series twice.
  qdar::QuantileProcess system{
      terms, estimates.transpose().replicate(2, 1), {levels, 1, 1}};
  system.observed_levels = levels.transpose().replicate(2, 1);
  const Matrix twice = data.replicate(1, 2);
  paths.resize(5, 6);
  qdar::draw_paths(system, {twice, data.rows(), drawn, 2}, {1}, runner, done,
                   paths);
  if (sample.location.cols() == 0) return;
  const Matrix lags = sample.location / unit;
  qdar::best_splits(sample.y / unit, lags, lags, Vector::LinSpaced(3, -1, 1),
                    levels, runner);
}

// Whether a fit with a coefficient held, a lasso and a bound obeys them.
bool obeys_restrictions(const qdar::Sample& sample, const Vector& tau,
                        const Matrix& estimates, const qdar::Control& control,
                        double unit, qdar::Runner& runner) {
  const Index terms = estimates.rows();
  if (terms < 2) return true;
  qdar::Restrictions rules{Vector::Constant(terms, std::nan("")),
                           Vector::Zero(terms), Vector::Zero(terms),
                           Vector::Zero(terms)};
  rules.fixed[0] = estimates(0, 0) / 2;
  rules.lasso[terms - 1] = rules.ridge[terms / 2] = unit;
  rules.sign[terms - 1] = 1;
  Matrix residuals(sample.y.size(), 1);
  Matrix slopes(terms, 1);
  std::atomic<Index> done{0};
  const std::vector<qdar::Solution> fits = qdar::solve_levels(
      sample, rules, tau.tail(1), Matrix(), qdar::Search::kFull, control,
      runner, done, residuals, slopes);
  return fits.empty() ||
         (std::isfinite(fits[0].loss) && fits[0].theta[0] == rules.fixed[0] &&
          fits[0].theta[terms - 1] >= 0);
}

bool rolls(const Matrix& data, qdar::RollingPlan plan,
           const qdar::Control& control, Random& random, qdar::Runner& runner) {
  const Index first = qdar::memory(plan.terms);
  plan.start = std::max(first + 1, data.rows() - 4);
  if (random.uniform() < 0.5) {
    plan.window = first + 1 + below(random, data.rows() - first);
  }
  plan.refit_every = 1 + below(random, 2);
  plan.center = random.uniform() < 0.5;
  plan.shortfall = random.uniform() < 0.5;
  plan.efficient = random.uniform() < 0.2;
  plan.scales = Vector::Constant(1, std::nan(""));
  std::atomic<Index> done{0};
  const qdar::Forecasts out = qdar::roll(data, plan, control, runner, done);
  const int failed = static_cast<int>(qdar::FitStatus::kRankDeficient);
  return (out.quantile.array().isFinite() || out.status.array() == failed)
      .all();
}

}  // namespace

Outcome try_fits(const Case& one, Random& random, qdar::Runner& runner) {
  const Index order = below(random, 4);
  qdar::RollingPlan plan;
  plan.terms = draw_terms(random, order);
  plan.weighting = static_cast<qdar::Weighting>(below(random, 4));
  const Index first = qdar::memory(plan.terms);
  const Index rows = one.data.rows() - first;
  const qdar::Design design =
      qdar::build_design(one.data, plan.terms, first, rows);
  const Vector scale =
      Vector::Constant(1, random.uniform() < 0.8 ? one.unit : 1);
  Vector weights(rows);
  qdar::fill_weights(one.data, plan.terms, first, plan.weighting, scale,
                     weights);
  if (random.uniform() < 0.1) weights.head(rows / 2).setZero();
  Vector tau = Eigen::Vector3d(0.5, random.uniform(), 0.95);
  if (random.uniform() < 0.5) tau[2] = 0.001;
  plan.tau = tau.tail(2);

  const qdar::Sample sample{one.data.col(0).tail(rows), design.location,
                            design.scale, weights};
  // Under the sanitizers starts are slow, and many add nothing to a few.
  qdar::Control control;
  control.effort = random.uniform() < 0.05 ? 1 : 0.03;
  if (one.number % 6 == 1) control.effort = 0;
  Matrix residuals(rows, tau.size());
  std::atomic<Index> done{0};
  const std::vector<qdar::Solution> fits =
      qdar::solve_levels(sample, tau, Matrix(), qdar::Search::kFull, control,
                         runner, done, residuals);
  Outcome outcome;
  outcome.refused = fits.empty();
  if (outcome.refused) return outcome;

  Matrix estimates(fits[0].theta.size(), tau.size());
  for (Index level = 0; level < tau.size(); ++level) {
    outcome.losses.push_back(fits[level].loss / weights.sum() / one.unit);
    outcome.unconverged += static_cast<int>(!fits[level].converged);
    outcome.sound &= is_consistent(sample, tau[level], fits[level]);
    estimates.col(level) = fits[level].theta;
  }
  simulate_and_split(one.data, plan.terms, sample, estimates, one.unit, runner);
  if (design.scale.cols() == order + 1) {
    qdar::solve_orders(sample, tau.tail(1), control, runner, done);
  }
  outcome.sound =
      outcome.sound && residuals.allFinite() &&
      qdar::bootstrap(sample, tau, estimates, 2, one.number, control, runner,
                      done)
          .allFinite() &&
      has_sound_inference(sample, estimates, residuals, one.unit, runner) &&
      obeys_restrictions(sample, tau, estimates, control, one.unit, runner) &&
      rolls(one.data, plan, control, random, runner);
  return outcome;
}

}  // namespace stress
