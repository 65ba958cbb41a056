#include <string>

#include "control_bindings.h"
#include "core/forecast/rolling.h"
#include "term_bindings.h"

namespace {

// `schedule` is the list of plan_run() in R, as roll_compiled() passes it.
qdar::RollingPlan as_plan(const Rcpp::List& schedule) {
  qdar::RollingPlan plan;
  plan.tau = qdar::vector_view(schedule["tau"]);
  plan.start = Rcpp::as<int>(schedule["start"]) - 1;
  plan.window = Rcpp::as<int>(schedule["window"]);
  plan.refit_every = Rcpp::as<int>(schedule["refit_every"]);
  plan.center = Rcpp::as<bool>(schedule["center"]);
  plan.shortfall = Rcpp::as<bool>(schedule["es"]);
  return plan;
}

template <class Result>
Result from_codes(const Eigen::MatrixXi& codes) {
  return Result(static_cast<int>(codes.rows()), static_cast<int>(codes.cols()),
                codes.data());
}

}  // namespace

// `kind` may also be "efficient", or "given" with one of `weights` for each
// time. `progress` is NULL, or a function of the number of forecasts made.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll(const Rcpp::NumericVector& data, const Rcpp::List& terms,
                    const Rcpp::List& schedule, const std::string& kind,
                    double scale, const Rcpp::NumericVector& weights,
                    SEXP progress) {
  qdar::RollingPlan plan = as_plan(schedule);
  plan.centred_regressors = Rcpp::as<int>(schedule["centred_regressors"]);
  plan.terms = qdar::as_terms(terms);
  plan.efficient = kind == "efficient";
  plan.scales = qdar::Vector::Constant(1, scale);
  if (kind == "given") {
    if (weights.size() != Rf_nrows(data)) Rcpp::stop("Need a weight a time.");
    plan.given_weights = qdar::vector_view(weights);
  } else if (!plan.efficient) {
    plan.weighting = qdar::weighting_named(kind);
  }

  const Rcpp::List control = schedule["control"];
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  const qdar::Forecasts out = qdar::roll(
      qdar::matrix_view(data), plan, qdar::as_control(control), runner, done);
  return Rcpp::List::create(
      Rcpp::Named("quantile") = qdar::with_na(out.quantile),
      Rcpp::Named("excess") = qdar::with_na(out.excess),
      Rcpp::Named("usual_sign") = qdar::with_na(out.side),
      Rcpp::Named("scale_flipped") =
          from_codes<Rcpp::LogicalMatrix>(out.turned),
      Rcpp::Named("loss") = qdar::with_na(out.loss),
      Rcpp::Named("status") = from_codes<Rcpp::IntegerMatrix>(out.status),
      Rcpp::Named("center") = qdar::r_vector(out.center),
      Rcpp::Named("coefficients") = qdar::with_na(out.coefficients));
}
