#include "bindings.h"
#include "core/forecast/shortfall.h"

// The mean excess of a fit at one level, where its scale part is `h_ahead`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_mean_excess(const Rcpp::NumericVector& residuals,
                                    const Rcpp::NumericVector& h,
                                    const Rcpp::NumericVector& weights,
                                    double tau,
                                    const Rcpp::NumericVector& h_ahead) {
  if (h.size() != residuals.size() || weights.size() != residuals.size()) {
    Rcpp::stop("Need a scale part and a weight for each residual.");
  }
  const qdar::MeanExcess excess =
      qdar::mean_excess(qdar::vector_view(residuals), qdar::vector_view(h),
                        qdar::vector_view(weights), tau);
  return qdar::r_vector(qdar::vector_view(h_ahead).unaryExpr(
      [&](double ahead) { return excess.at(ahead); }));
}

// The tails of the running sums of `paths`, steps by paths, as steps by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sum_tails(const Rcpp::NumericVector& paths, int steps,
                         const Rcpp::NumericVector& tau) {
  const Eigen::Map<const qdar::Matrix> values(REAL(paths), steps,
                                              paths.size() / steps);
  qdar::Matrix quantile(steps, tau.size());
  qdar::Matrix excess(steps, tau.size());
  qdar::Vector sums = qdar::Vector::Zero(values.cols());
  for (int step = 0; step < steps; ++step) {
    sums += values.row(step);
    if (sums.size() == 0 || !std::isfinite(sums.sum())) {
      Rcpp::stop("Need finite values.");
    }
    const qdar::SampleTails tails =
        qdar::sample_tails(sums, qdar::vector_view(tau));
    quantile.row(step) = tails.quantile;
    excess.row(step) = tails.excess;
    qdar::poll_r();
  }
  return Rcpp::List::create(Rcpp::Named("quantile") = qdar::r_matrix(quantile),
                            Rcpp::Named("excess") = qdar::r_matrix(excess));
}
