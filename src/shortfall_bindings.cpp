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

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample_tails(const Rcpp::NumericVector& values,
                            const Rcpp::NumericVector& tau) {
  if (values.size() == 0 || !qdar::vector_view(values).allFinite()) {
    Rcpp::stop("Need finite values.");
  }
  const qdar::SampleTails tails =
      qdar::sample_tails(qdar::vector_view(values), qdar::vector_view(tau));
  return Rcpp::List::create(
      Rcpp::Named("quantile") = qdar::r_vector(tails.quantile),
      Rcpp::Named("excess") = qdar::r_vector(tails.excess));
}
