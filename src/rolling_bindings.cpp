#include <string>

#include "control_bindings.h"
#include "core/forecast/rolling.h"
#include "term_bindings.h"

// `kind` may also be "efficient", or "given" with one of `weights` for each
// time. `progress` is NULL, or a function of the number of forecasts made.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll(const Rcpp::NumericVector& data, const Rcpp::List& terms,
                    int n_series, const Rcpp::NumericVector& tau, int start,
                    int window, int refit_every, bool center,
                    const std::string& kind, const Rcpp::NumericVector& scale,
                    SEXP weights, const Rcpp::List& control, SEXP progress) {
  qdar::RollingPlan plan;
  plan.terms = qdar::as_terms(terms);
  plan.tau = qdar::vector_view(tau);
  plan.start = start - 1;
  plan.window = window;
  plan.refit_every = refit_every;
  plan.center = center;
  plan.efficient = kind == "efficient";
  plan.scales = qdar::vector_view(scale);
  if (kind == "given") {
    plan.given_weights = qdar::vector_view(weights);
  } else if (!plan.efficient) {
    plan.weighting = qdar::weighting_named(kind);
  }
  if (plan.scales.size() != n_series || n_series > Rf_ncols(data) ||
      (kind == "given" && plan.given_weights.size() != Rf_nrows(data))) {
    Rcpp::stop("The scales or the weights do not match the data.");
  }

  std::atomic<qdar::Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  const qdar::Forecasts out = qdar::roll(
      qdar::matrix_view(data), plan, qdar::as_control(control), runner, done);
  return Rcpp::List::create(
      Rcpp::Named("quantile") = qdar::with_na(out.quantile),
      Rcpp::Named("scale_part") = qdar::with_na(out.scale_part),
      Rcpp::Named("typical_scale") = qdar::with_na(out.scale_sign),
      Rcpp::Named("loss") = qdar::with_na(out.loss),
      Rcpp::Named("status") = Rcpp::IntegerMatrix(
          static_cast<int>(out.status.rows()),
          static_cast<int>(out.status.cols()), out.status.data()),
      Rcpp::Named("center") = qdar::r_vector(out.center),
      Rcpp::Named("coefficients") = qdar::with_na(out.coefficients));
}
