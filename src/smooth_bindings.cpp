// The smooth model. `problem` is a list of y, x, z, w and overlap, and `curves`
// is the list of `form` and `theta` that cpp_smooth_fit() gives.
#include "core/smooth/coefficients.h"
#include "core/smooth/fit.h"
#include "core/smooth/inference.h"
#include "overlap_bindings.h"

namespace {

using qdar::Index;
using Rcpp::Named;

qdar::SmoothSample as_smooth_sample(const Rcpp::List& problem) {
  return {qdar::vector_view(problem["y"]), qdar::matrix_view(problem["x"]),
          qdar::matrix_view(problem["z"]), qdar::vector_view(problem["w"])};
}

qdar::SmoothCurves as_curves(const Rcpp::List& curves) {
  const Rcpp::IntegerVector form = curves["form"];
  qdar::SmoothCurves out{{form.at(0), form.at(1), form.at(2)},
                         qdar::vector_view(curves["theta"])};
  if (out.theta.size() != out.form.size()) Rcpp::stop("The fit is damaged.");
  return out;
}

qdar::SmoothExpansion expand_curves(const Rcpp::List& problem,
                                    const Rcpp::List& curves,
                                    qdar::Runner& runner) {
  return {as_smooth_sample(problem), as_curves(curves),
          qdar::as_overlap(problem["overlap"]), runner};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_smooth_fit(const Rcpp::List& problem, int degree) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::SmoothFit fit =
      fit_smooth(as_smooth_sample(problem), degree, runner);
  const qdar::SmoothForm& form = fit.curves.form;
  return Rcpp::List::create(
      Named("form") =
          Rcpp::IntegerVector{static_cast<int>(form.locations),
                              static_cast<int>(form.scales), degree},
      Named("theta") = qdar::r_vector(fit.curves.theta),
      Named("iterations") = fit.steps, Named("converged") = fit.converged);
}

// The paper's coefficients: terms by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_smooth_coefficients(const Rcpp::List& curves,
                                            const Rcpp::NumericVector& tau) {
  const qdar::SmoothCurves own = as_curves(curves);
  qdar::Matrix out(own.form.terms(), tau.size());
  for (Index k = 0; k < tau.size(); ++k)
    out.col(k) = paper_coefficients(own, tau[k]);
  return qdar::r_matrix(out);
}

// Their derivative in theta at one level.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_smooth_slopes(const Rcpp::List& curves, double level) {
  return qdar::r_matrix(paper_slopes(as_curves(curves), level));
}

// Their confidence limits at one level. `curves` also holds the `covariance` of
// theta, and a `typical` row of z.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_smooth_limits(const Rcpp::List& curves, double level,
                                      double critical) {
  return qdar::with_na(
      paper_limits(as_curves(curves), qdar::matrix_view(curves["covariance"]),
                   qdar::vector_view(curves["typical"]), level, critical));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_smooth_covariance(const Rcpp::List& problem,
                                          const Rcpp::List& curves) {
  qdar::Runner runner = qdar::interruptible(1);
  return qdar::with_na(expand_curves(problem, curves, runner).covariance());
}

// `chosen` has a column of 1 or 0 for each test, and a row for each term. The
// result has the statistics in its first row, and their degrees of freedom.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_smooth_tests(const Rcpp::List& problem,
                                     const Rcpp::List& curves, int degree,
                                     const Rcpp::NumericVector& chosen,
                                     bool signs) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::SmoothExpansion expansion =
      expand_curves(problem, curves, runner);
  const auto terms = qdar::matrix_view(chosen);
  qdar::Matrix out(2, terms.cols());
  for (Index j = 0; j < terms.cols(); ++j) {
    runner.check();
    const qdar::ScoreTest test = expansion.test(degree, terms.col(j), signs);
    out.col(j) << test.statistic, static_cast<double>(test.df);
  }
  return qdar::with_na(out);
}
