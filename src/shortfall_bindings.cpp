#include "bindings.h"
#include "core/forecast/scale.h"
#include "core/forecast/shortfall.h"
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

// The tails of the running sums of `paths`, steps by paths, as steps by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sum_tails(const Rcpp::NumericVector& paths, int steps,
                         const Rcpp::NumericVector& tau, int threads) {
  const Eigen::Map<const qdar::Matrix> values(REAL(paths), steps,
                                              paths.size() / steps);
  const auto levels = qdar::vector_view(tau);
  qdar::Matrix quantile(steps, tau.size());
  qdar::Matrix excess(steps, tau.size());
  // Each thread keeps the sums, and takes the tails of its fraction of the
  // steps.
  const int parts = paths.size() > 100000 ? std::min(threads, steps) : 1;
  qdar::Runner runner = qdar::interruptible(parts);
  runner.for_each(parts, [&](qdar::Index part) {
    qdar::Vector sums = qdar::Vector::Zero(values.cols());
    for (int step = 0; step < steps; ++step) {
      runner.check();
      sums += values.row(step);
      if (step % parts != part) continue;
      if (sums.size() == 0 || !sums.allFinite()) {
        throw std::invalid_argument("Need finite values.");
      }
      const qdar::SampleTails tails = qdar::sample_tails(sums, levels);
      quantile.row(step) = tails.quantile;
      excess.row(step) = tails.excess;
    }
  });
  return Rcpp::List::create(Rcpp::Named("quantile") = qdar::r_matrix(quantile),
                            Rcpp::Named("excess") = qdar::r_matrix(excess));
}
