#include "bindings.h"
#include "core/forecast/scale.h"
#include "core/forecast/shortfall.h"
#include "core/forecast/sums.h"
#include "term_bindings.h"

// The scale parts `h`, times by levels, with what stands in for them. The
// arguments are those of ScaleRule; `phi` has a column for each level.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_scale_parts(const Rcpp::List& terms, int modelled,
                                    const Rcpp::NumericVector& x,
                                    const Rcpp::NumericVector& y, double center,
                                    const Rcpp::NumericVector& weights,
                                    const Rcpp::NumericVector& phi,
                                    const Rcpp::NumericVector& h) {
  const qdar::Terms model = qdar::as_terms(terms);
  const auto design = qdar::matrix_view(x);
  const auto slopes = qdar::matrix_view(phi);
  qdar::Matrix parts = qdar::matrix_view(h);
  if (weights.size() != y.size() || y.size() > design.rows() ||
      parts.rows() != design.rows() || slopes.cols() != parts.cols() ||
      slopes.rows() != design.cols() ||
      design.cols() != static_cast<qdar::Index>(model.location.size())) {
    Rcpp::stop("The design does not match the fit.");
  }
  const qdar::ScaleRule rule(model, modelled, design, qdar::vector_view(y),
                             center, qdar::vector_view(weights));
  for (qdar::Index k = 0; k < parts.cols(); ++k) {
    parts.col(k) = rule.scale_part(design, slopes.col(k), parts.col(k));
  }
  return qdar::r_matrix(parts);
}

// [[Rcpp::export(rng = false)]]
bool cpp_has_usual_side(const Rcpp::NumericVector& y) {
  return qdar::has_usual_side(qdar::vector_view(y));
}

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
  const auto sample = qdar::vector_view(values);
  if (sample.size() == 0 || !sample.allFinite())
    Rcpp::stop("Need finite values.");
  const auto tails = qdar::sample_tails(sample, qdar::vector_view(tau));
  return Rcpp::List::create(
      Rcpp::Named("quantile") = qdar::r_vector(tails.quantile),
      Rcpp::Named("excess") = qdar::r_vector(tails.excess));
}

// The random levels that drive paths, as steps by paths.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_path_levels(const Rcpp::List& sampling, int steps,
                                    int paths) {
  const qdar::Sampling rule = qdar::as_sampling(sampling);
  Rcpp::NumericMatrix levels(steps, paths);
  for (int path = 0; path < paths; ++path) {
    qdar::PathDraws draws(rule, path);
    for (int step = 0; step < steps; ++step) levels(step, path) = draws.level();
  }
  return levels;
}

// As path_tails(), with the steps counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_tails(const Rcpp::NumericVector& paths,
                          const Rcpp::List& sampling,
                          const Rcpp::NumericVector& tau, int from) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::PathTails tails =
      qdar::path_tails(qdar::matrix_view(paths), qdar::as_sampling(sampling),
                       qdar::vector_view(tau), from - 1, runner);
  return Rcpp::List::create(
      Rcpp::Named("quantile") = qdar::r_matrix(tails.quantile),
      Rcpp::Named("excess") = qdar::r_matrix(tails.excess),
      Rcpp::Named("quantile_error") = qdar::r_matrix(tails.quantile_error),
      Rcpp::Named("shortfall_error") = qdar::r_matrix(tails.shortfall_error));
}

// As worst_stretches(), counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_worst_stretches(const Rcpp::NumericVector& values,
                                        int width,
                                        const Rcpp::NumericVector& tau) {
  qdar::Runner runner = qdar::interruptible(1);
  const Eigen::VectorXi begins =
      qdar::worst_stretches(qdar::vector_view(values), width,
                            qdar::vector_view(tau), runner)
          .array() +
      1;
  return {begins.data(), begins.data() + begins.size()};
}
