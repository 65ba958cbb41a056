// Runs random small and degenerate problems through the core, and checks what
// must hold for any of them. tools/sanitize.R builds it with the sanitizers.
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "core/forecast/process.h"
#include "core/forecast/rolling.h"
#include "core/inference/portmanteau.h"
#include "core/inference/qacf.h"
#include "core/model/model.h"
#include "core/solver/levels.h"
#include "core/solver/threshold.h"
#include "core/support/random.h"

namespace {

using qdar::Index;
using qdar::Matrix;
using qdar::Random;
using qdar::Transform;
using qdar::Vector;

constexpr std::array<const char*, 10> kKinds{
    "normal", "Cauchy", "zeros",    "ticks",  "outlier",
    "signs",  "prices", "constant", "sparse", "cycle"};

Index below(Random& random, Index limit) {
  return static_cast<Index>(random.uniform() * static_cast<double>(limit));
}

Vector draw_series(Random& random, Index kind, Index n) {
  Vector y(n);
  double last = 0;
  for (Index t = 0; t < n; ++t) {
    last = random.normal() * std::sqrt(1 + 0.4 * last * last);
    const std::array<double, kKinds.size()> value{
        last,
        random.normal() / random.normal(),
        random.uniform() < 0.3 ? 0 : last,
        std::round(2 * last) / 2,
        t == n / 2 ? 1e6 : last,
        std::copysign(1.0, last),
        t == 0 ? 100 : y[t - 1] + last,
        1,
        random.uniform() < 0.9 ? 0 : last,
        static_cast<double>(t % 7) - 3};
    y[t] = value.at(kind);
  }
  return y;
}

qdar::Terms draw_terms(Random& random, Index order, bool linear) {
  qdar::Terms terms;
  (linear ? terms.location : terms.scale)
      .push_back({0, Transform::kConstant, 0, 0});
  for (Index lag = 1; lag <= order; ++lag) {
    terms.location.push_back({0, Transform::kIdentity, lag, lag});
    if (!linear) terms.scale.push_back({0, Transform::kSquare, lag, lag});
  }
  if (!linear && random.uniform() < 0.2) {
    terms.scale.push_back(
        {0, Transform::kNegativeSquare, 1, 2 + below(random, 5)});
  }
  return terms;
}

struct Tally {
  int fits = 0;
  int refused = 0;
  int unconverged = 0;
  int faults = 0;
};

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
  qdar::draw_paths({terms, estimates.transpose(), {levels, 1, 1}}, data, 2, 1,
                   runner, paths);
  if (sample.location.cols() == 0) return;
  const Matrix lags = sample.location / unit;
  qdar::best_splits(sample.y / unit, lags, lags, Vector::LinSpaced(3, -1, 1),
                    levels, runner);
}

void run_one(Index number, Tally& tally) {
  Random random(2022, number);
  const Index kind = number % static_cast<Index>(kKinds.size());
  // A few are long enough to be thinned and taken in slices.
  const Index longest = number % 499 == 1 ? 40000 : 400;
  const Index n =
      8 +
      below(random, random.uniform() < 0.7 && longest == 400 ? 40 : longest);
  const double unit = std::pow(1e6, static_cast<double>(below(random, 3) - 1));
  const Matrix data = unit * draw_series(random, kind, n);
  const Index order = below(random, 4);
  const qdar::Terms terms = draw_terms(random, order, random.uniform() < 0.2);
  const Index first = qdar::memory(terms);
  const Index rows = n - first;
  const qdar::Design design = qdar::build_design(data, terms, first, rows);
  const auto weighting = static_cast<qdar::Weighting>(below(random, 4));
  const Vector scale = Vector::Constant(1, random.uniform() < 0.8 ? unit : 1);
  Vector weights(rows);
  qdar::fill_weights(data, terms, first, weighting, scale, weights);
  if (random.uniform() < 0.1) weights.head(rows / 2).setZero();
  Vector tau(3);
  tau << 0.5, random.uniform(), random.uniform() < 0.5 ? 0.001 : 0.95;

  const qdar::Sample sample{data.col(0).tail(rows), design.location,
                            design.scale, weights};
  // Under the sanitizers starts are slow, and many add nothing to a few.
  qdar::Control control;
  control.effort = random.uniform() < 0.05 ? 1 : 0.03;
  if (number % 6 == 1) control.effort = 0;
  qdar::Runner runner(1 + static_cast<int>(below(random, 2)));
  Matrix residuals(rows, tau.size());
  const std::vector<qdar::Solution> fits =
      qdar::solve_levels(sample, tau, Matrix(), control, runner, residuals);
  if (fits.empty()) {
    ++tally.refused;
    return;
  }
  Matrix estimates(fits[0].theta.size(), tau.size());
  bool sound = residuals.allFinite();
  for (Index level = 0; level < tau.size(); ++level) {
    ++tally.fits;
    tally.unconverged += static_cast<int>(!fits[level].converged);
    sound = sound && is_consistent(sample, tau[level], fits[level]);
    estimates.col(level) = fits[level].theta;
  }
  sound = sound &&
          qdar::bootstrap(sample, tau, estimates, 2, number, control, runner)
              .allFinite();
  sound =
      sound && has_sound_inference(sample, estimates, residuals, unit, runner);
  simulate_and_split(data, terms, sample, estimates, unit, runner);
  if (design.scale.cols() == order + 1) {
    qdar::solve_orders(sample, tau.tail(1), control, runner);
  }

  qdar::RollingPlan plan;
  plan.terms = terms;
  plan.tau = tau.tail(2);
  plan.start = std::max(first + 1, n - 4);
  plan.window = random.uniform() < 0.5 ? 0 : first + 1 + below(random, rows);
  plan.refit_every = 1 + below(random, 2);
  plan.center = random.uniform() < 0.5;
  plan.weighting = weighting;
  plan.efficient = random.uniform() < 0.2;
  plan.scales = Vector::Constant(1, std::nan(""));
  std::atomic<Index> done{0};
  const qdar::Forecasts out = qdar::roll(data, plan, control, runner, done);
  const int failed = static_cast<int>(qdar::FitStatus::kRankDeficient);
  sound =
      sound &&
      (out.quantile.array().isFinite() || out.status.array() == failed).all();
  if (!sound) {
    ++tally.faults;
    std::printf("Problem %td (%s) has a wrong result.\n", number,
                kKinds.at(kind));
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Index problems = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 3000;
  std::array<Tally, kKinds.size()> tallies{};
  for (Index number = 0; number < problems; ++number) {
    run_one(number, tallies.at(number % tallies.size()));
  }
  int faults = 0;
  std::printf("series      fits  unconverged  no full rank  faults\n");
  for (std::size_t kind = 0; kind < kKinds.size(); ++kind) {
    const Tally& tally = tallies.at(kind);
    std::printf("%-10s%6d%13d%14d%8d\n", kKinds.at(kind), tally.fits,
                tally.unconverged, tally.refused, tally.faults);
    faults += tally.faults;
  }
  return faults == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
