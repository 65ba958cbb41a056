// The tests of backtest(). Each gives its statistic, its degrees of freedom and
// its finite-sample p-value.
#include "bindings.h"
#include "core/backtest/backtests.h"

namespace {

qdar::Breaches as_breaches(const Rcpp::LogicalVector& breach, double alpha) {
  qdar::Breaches breaches{std::vector<char>(breach.size()), {}, alpha};
  for (R_xlen_t day = 0; day < breach.size(); ++day) {
    if (breach[day] == NA_LOGICAL) continue;
    breaches.known[day] = 1;
    if (breach[day] != 0) breaches.days.push_back(day);
  }
  return breaches;
}

Eigen::Vector3d as_column(const qdar::Backtest& test) {
  return {test.statistic, test.df, test.p_value};
}

}  // namespace

// The columns are the tests UC, CC, DQ and of durations. `breach` is NA where
// there is no forecast.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_breach_tests(const Rcpp::LogicalVector& breach,
                                     const Rcpp::NumericVector& forecast,
                                     double alpha, int lags) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::Breaches breaches = as_breaches(breach, alpha);
  qdar::Matrix tests(3, 4);
  tests.col(0) = as_column(qdar::kupiec_test(breaches));
  tests.col(1) = as_column(qdar::christoffersen_test(breaches, runner));
  tests.col(2) = as_column(qdar::dynamic_quantile_test(
      breaches, qdar::vector_view(forecast), lags, runner));
  tests.col(3) = as_column(qdar::duration_test(breaches, runner));
  return qdar::with_na(tests);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_shortfall_bias_test(const Rcpp::NumericVector& excesses,
                                            double expected, int n,
                                            double alpha) {
  qdar::Runner runner = qdar::interruptible(1);
  return qdar::with_na(as_column(qdar::shortfall_bias_test(
      qdar::vector_view(excesses), expected, n, alpha, runner)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_resampled_mean_errors(const Rcpp::NumericVector& losses,
                                              int block, int draws) {
  qdar::Runner runner = qdar::interruptible(1);
  return qdar::r_matrix(qdar::resampled_mean_errors(qdar::matrix_view(losses),
                                                    block, draws, runner));
}
