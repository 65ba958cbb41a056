#include <string>
#include <utility>
#include <vector>

#include "control_bindings.h"
#include "core/inference/covariance.h"
#include "core/inference/portmanteau.h"
#include "core/inference/profile.h"
#include "core/inference/qacf.h"

namespace {

using qdar::Index;

// `neighbours` is the list that neighbour_fits() returns in R. Weights with one
// column serve all levels, and so do `x` and `z` unless there are `designs`.
std::vector<qdar::LevelFit> level_fits(const Rcpp::List& problem,
                                       const Rcpp::NumericVector& tau,
                                       const Rcpp::NumericVector& coefficients,
                                       const Rcpp::List& neighbours) {
  const bool shared = !problem.containsElementNamed("designs");
  const auto design = [&](Index k) {
    if (shared) return problem;
    const Rcpp::List designs = problem["designs"];
    return Rcpp::List(designs[k]);
  };
  const auto weights = qdar::matrix_view(problem["w"]);
  const auto theta = qdar::matrix_view(coefficients);
  const auto lower = qdar::matrix_view(neighbours["lower"]);
  const auto upper = qdar::matrix_view(neighbours["upper"]);
  const auto bandwidths = qdar::vector_view(neighbours["bandwidth"]);
  std::vector<qdar::LevelFit> fits;
  for (Index k = 0; k < tau.size(); ++k) {
    const Rcpp::List own = design(k);
    fits.push_back({qdar::matrix_view(own["x"]),
                    qdar::matrix_view(own["z"]),
                    weights.col(weights.cols() > 1 ? k : 0),
                    tau[k],
                    theta.col(k),
                    {lower.col(k), upper.col(k), bandwidths[k]}});
  }
  return fits;
}

// One level, as joint_covariance() takes it.
std::vector<qdar::Expansion> expand(const qdar::LevelFit& fit, double unit,
                                    bool steady, qdar::Runner& runner) {
  std::vector<qdar::Expansion> level;
  level.emplace_back(fit, unit, runner);
  if (steady && level[0].exists()) {
    level[0].steady_slopes(qdar::joint_covariance(level, runner), runner);
  }
  return level;
}

// `sides` is the data frame of profile_sides() in R.
std::vector<qdar::ProfileSide> as_sides(const Rcpp::List& sides) {
  const auto estimate = qdar::vector_view(sides["estimate"]);
  const auto loss = qdar::vector_view(sides["loss"]);
  const auto rise = qdar::vector_view(sides["rise"]);
  const auto step = qdar::vector_view(sides["step"]);
  const auto reach = qdar::vector_view(sides["reach"]);
  std::vector<qdar::ProfileSide> out(estimate.size());
  for (Index i = 0; i < estimate.size(); ++i) {
    out[i] = {estimate[i], loss[i], rise[i], step[i], reach[i]};
  }
  return out;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_bandwidth(const Rcpp::NumericVector& tau, double n,
                                  const std::string& rule) {
  const auto chosen = rule == "bofinger" ? qdar::BandwidthRule::kBofinger
                                         : qdar::BandwidthRule::kHallSheather;
  Rcpp::NumericVector out(tau.size());
  for (Index k = 0; k < tau.size(); ++k) {
    out[k] = qdar::bandwidth(chosen, tau[k], R::qnorm(tau[k], 0, 1, 1, 0), n);
  }
  return out;
}

// The covariance of each level, side by side; NA where there is none.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_sandwich(const Rcpp::List& problem,
                                 const Rcpp::NumericVector& tau,
                                 const Rcpp::NumericVector& coefficients,
                                 const Rcpp::List& neighbours, double unit,
                                 bool steady, int threads) {
  const auto fits = level_fits(problem, tau, coefficients, neighbours);
  const Index terms = Rf_nrows(coefficients);
  qdar::Matrix out = qdar::Matrix::Constant(terms, terms * tau.size(), NA_REAL);
  qdar::Runner runner = qdar::interruptible(threads);
  runner.for_each(tau.size(), [&](Index k) {
    const auto level = expand(fits[k], unit, steady, runner);
    if (!level[0].exists()) return;
    const qdar::Matrix covariance = qdar::joint_covariance(level, runner);
    if (covariance.allFinite() && covariance.diagonal().minCoeff() >= 0) {
      out.middleCols(k * terms, terms) = covariance;
    }
  });
  return qdar::r_matrix(out);
}

// The covariance of all levels together; empty if one of them has none.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_joint_sandwich(const Rcpp::List& problem,
                                       const Rcpp::NumericVector& tau,
                                       const Rcpp::NumericVector& coefficients,
                                       const Rcpp::List& neighbours,
                                       double unit, bool steady) {
  qdar::Runner runner = qdar::interruptible(1);
  std::vector<qdar::Expansion> levels;
  for (const auto& fit : level_fits(problem, tau, coefficients, neighbours)) {
    levels.push_back(std::move(expand(fit, unit, steady, runner)[0]));
    if (!levels.back().exists()) return {0, 0};
  }
  return qdar::r_matrix(qdar::joint_covariance(levels, runner));
}

// For each level, what psi_t adds to the error of the estimate: times by terms,
// or NULL if there is no density.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_influence(const Rcpp::List& problem,
                         const Rcpp::NumericVector& tau,
                         const Rcpp::NumericVector& coefficients,
                         const Rcpp::List& neighbours, double unit) {
  qdar::Runner runner = qdar::interruptible(1);
  const auto fits = level_fits(problem, tau, coefficients, neighbours);
  Rcpp::List out(tau.size());
  for (Index k = 0; k < tau.size(); ++k) {
    const qdar::Expansion level(fits[k], unit, runner);
    if (!level.exists()) continue;
    qdar::Matrix scores(level.rows(), level.terms());
    level.fill_scores(0, level.rows(), scores);
    out[k] = qdar::r_matrix(scores.lazyProduct(level.bread()));
  }
  return out;
}

// A column for each level: both QACFs up to the largest of `lags`, n times
// their variances, and three tests for each of `lags`. What needs a density is
// NA without.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_diagnose(const Rcpp::List& problem,
                        const Rcpp::NumericVector& tau,
                        const Rcpp::NumericVector& coefficients,
                        const Rcpp::NumericVector& residuals,
                        const Rcpp::List& neighbours, double unit,
                        const std::vector<int>& lags, double n, int draws,
                        double seed, int threads) {
  const auto fits = level_fits(problem, tau, coefficients, neighbours);
  const auto errors = qdar::matrix_view(residuals);
  const Index longest = *std::max_element(lags.begin(), lags.end());
  const auto lag_count = static_cast<Index>(lags.size());
  qdar::Matrix qacf = qdar::Matrix::Constant(2 * longest, tau.size(), NA_REAL);
  qdar::Matrix variances = qacf;
  qdar::Matrix statistics =
      qdar::Matrix::Constant(3 * lag_count, tau.size(), NA_REAL);
  qdar::Matrix p_values = statistics;
  qdar::Runner runner = qdar::interruptible(threads);
  runner.for_each(tau.size(), [&](Index k) {
    const qdar::LaggedResiduals lagged(errors.col(k), longest);
    qacf.col(k) = qdar::residual_qacf(lagged, errors.col(k), fits[k].weights,
                                      fits[k].tau, runner);
    const qdar::Expansion expansion(fits[k], unit, runner);
    if (!expansion.exists()) return;
    // The statistics are scaled by n, but the QACFs average over the residuals,
    // and after a long window those are far fewer.
    const qdar::Matrix pi = qdar::qacf_covariance(lagged, expansion, runner) *
                            (n / static_cast<double>(errors.rows()));
    if (!pi.allFinite()) return;
    variances.col(k) = pi.diagonal();
    for (Index i = 0; i < lag_count; ++i) {
      const qdar::Portmanteau tests = qdar::portmanteau_tests(
          qacf.col(k), pi, n, lags[i], draws, qdar::as_seed(seed), runner);
      statistics.col(k).segment(3 * i, 3) = tests.statistics;
      p_values.col(k).segment(3 * i, 3) = tests.p_values;
    }
  });
  return Rcpp::List::create(
      Rcpp::Named("qacf") = qdar::r_matrix(qacf),
      Rcpp::Named("variance") = qdar::r_matrix(variances),
      Rcpp::Named("statistic") = qdar::r_matrix(statistics),
      Rcpp::Named("p_value") = qdar::r_matrix(p_values));
}

// Both are terms by levels, and NA for a level without a density. `spreads` has
// one column, or one for each level.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_profile_scales(const Rcpp::List& problem,
                              const Rcpp::NumericVector& tau,
                              const Rcpp::NumericVector& coefficients,
                              const Rcpp::List& neighbours,
                              const Rcpp::NumericVector& spreads, double unit) {
  const auto fits = level_fits(problem, tau, coefficients, neighbours);
  const auto spread = qdar::matrix_view(spreads);
  qdar::Matrix errors =
      qdar::Matrix::Constant(Rf_nrows(coefficients), tau.size(), NA_REAL);
  qdar::Matrix ratios = errors;
  qdar::Runner runner = qdar::interruptible(1);
  for (Index k = 0; k < tau.size(); ++k) {
    const auto scales = qdar::profile_scales(
        fits[k], spread.col(spread.cols() > 1 ? k : 0), unit, runner);
    if (scales.errors.size() == 0) continue;
    errors.col(k) = scales.errors;
    ratios.col(k) = scales.ratios;
  }
  return Rcpp::List::create(Rcpp::Named("error") = qdar::r_matrix(errors),
                            Rcpp::Named("ratio") = qdar::r_matrix(ratios));
}

// A column for each of `sides`: its end, and the lowest loss that was met.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_profile(const Rcpp::List& problem,
                                const Rcpp::NumericVector& tau,
                                const Rcpp::NumericVector& coefficients,
                                const Rcpp::List& neighbours,
                                const Rcpp::List& sides,
                                const Rcpp::List& control, SEXP progress) {
  const auto fits = level_fits(problem, tau, coefficients, neighbours);
  const auto y = qdar::vector_view(problem["y"]);
  const auto terms = Rcpp::as<std::vector<int>>(sides["term"]);
  const auto levels = Rcpp::as<std::vector<int>>(sides["level"]);
  const auto wanted = as_sides(sides);
  const qdar::Control settings = qdar::as_control(control);
  qdar::Matrix out(2, wanted.size());
  std::atomic<Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  runner.for_each(out.cols(), [&](Index i) {
    qdar::Solver solver(settings, runner);
    const qdar::ProfileEnd end = qdar::profile_end(
        wanted[i], y, fits[levels[i] - 1], terms[i] - 1, solver);
    out.col(i) << end.value, end.lowest;
    ++done;
  });
  return qdar::r_matrix(out);
}

// The same for one side, whose lowest loss at a value the R function gives.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_profile_end(const Rcpp::List& side,
                                    const Rcpp::Function& loss) {
  const qdar::ProfileEnd end = qdar::profile_end(
      as_sides(side)[0],
      [&](double value, bool) { return Rcpp::as<double>(loss(value)); });
  return {end.value, end.lowest};
}
