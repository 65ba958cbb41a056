#include <string>
#include <vector>

#include "bindings.h"
#include "core/levels.h"
#include "core/rolling.h"

namespace {

qdar::Control as_control(const Rcpp::List& control) {
  return {Rcpp::as<double>(control["effort"]),
          Rcpp::as<double>(control["tolerance"]),
          Rcpp::as<int>(control["max_iterations"])};
}

int threads(const Rcpp::List& control) {
  return Rcpp::as<int>(control["threads"]);
}

qdar::Sample as_sample(const Rcpp::NumericVector& y,
                       const Rcpp::NumericVector& x,
                       const Rcpp::NumericVector& z,
                       const Rcpp::NumericVector& w, R_xlen_t levels) {
  if (Rf_ncols(w) != 1 && Rf_ncols(w) != levels) {
    Rcpp::stop("The weights must have one column, or one for each level.");
  }
  return {qdar::vector_view(y), qdar::matrix_view(x), qdar::matrix_view(z),
          qdar::matrix_view(w)};
}

void check_coefficients(const qdar::MatrixView& coefficients,
                        const qdar::Sample& sample, R_xlen_t levels) {
  if (coefficients.rows() != sample.location.cols() + sample.scale.cols() ||
      coefficients.cols() != levels) {
    Rcpp::stop("The coefficients must have one column for each level.");
  }
}

template <class Result, class Field>
Result collect(Result out, const std::vector<qdar::Solution>& solutions,
               Field qdar::Solution::*field) {
  std::transform(solutions.begin(), solutions.end(), out.begin(),
                 [&](const qdar::Solution& one) { return one.*field; });
  return out;
}

Rcpp::List rank_deficient() {
  return Rcpp::List::create(Rcpp::Named("full_rank") = false);
}

Rcpp::NumericMatrix with_na(const qdar::Matrix& values) {
  Rcpp::NumericMatrix out = qdar::r_matrix(values);
  std::replace_if(
      out.begin(), out.end(), [](double value) { return std::isnan(value); },
      NA_REAL);
  return out;
}

}  // namespace

// `start`, terms by levels, asks for a light search that also begins there.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve(const Rcpp::NumericVector& y, const Rcpp::NumericVector& x,
                     const Rcpp::NumericVector& z, const Rcpp::NumericVector& w,
                     const Rcpp::NumericVector& tau, const Rcpp::List& control,
                     SEXP start = R_NilValue) {
  const auto levels = static_cast<int>(tau.size());
  const qdar::Sample sample = as_sample(y, x, z, w, levels);
  qdar::Matrix hints;
  if (start != R_NilValue) {
    hints = qdar::matrix_view(start);
    check_coefficients(hints, sample, levels);
  }
  qdar::Runner runner = qdar::interruptible(threads(control));
  Rcpp::NumericMatrix residuals =
      Rcpp::no_init(static_cast<int>(y.size()), levels);
  const std::vector<qdar::Solution> fits = qdar::solve_levels(
      sample, qdar::vector_view(tau), hints, as_control(control), runner,
      qdar::writable(residuals));
  if (fits.empty()) return rank_deficient();

  Rcpp::NumericMatrix coefficients(static_cast<int>(fits[0].theta.size()),
                                   levels);
  for (int level = 0; level < levels; ++level) {
    qdar::writable(coefficients).col(level) = fits[level].theta;
  }
  using qdar::Solution;
  return Rcpp::List::create(
      Rcpp::Named("full_rank") = true,
      Rcpp::Named("coefficients") = coefficients,
      Rcpp::Named("loss") =
          collect(Rcpp::NumericVector(levels), fits, &Solution::loss),
      Rcpp::Named("converged") =
          collect(Rcpp::LogicalVector(levels), fits, &Solution::converged),
      Rcpp::Named("iterations") =
          collect(Rcpp::IntegerVector(levels), fits, &Solution::iterations),
      Rcpp::Named("starts") =
          collect(Rcpp::IntegerVector(levels), fits, &Solution::starts),
      Rcpp::Named("residuals") = residuals);
}

// x and z belong to the largest order. The results are orders by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve_orders(const Rcpp::NumericVector& y,
                            const Rcpp::NumericVector& x,
                            const Rcpp::NumericVector& z,
                            const Rcpp::NumericVector& w,
                            const Rcpp::NumericVector& tau,
                            const Rcpp::List& control) {
  const int orders = Rf_ncols(x);
  const auto levels = static_cast<int>(tau.size());
  if (Rf_ncols(z) != orders + 1) Rcpp::stop("The two orders must be equal.");
  qdar::Runner runner = qdar::interruptible(threads(control));
  const std::vector<qdar::Solution> fits =
      qdar::solve_orders(as_sample(y, x, z, w, 1), qdar::vector_view(tau),
                         as_control(control), runner);
  if (fits.empty()) return rank_deficient();
  return Rcpp::List::create(
      Rcpp::Named("full_rank") = true,
      Rcpp::Named("loss") = collect(Rcpp::NumericMatrix(orders, levels), fits,
                                    &qdar::Solution::loss),
      Rcpp::Named("converged") = collect(Rcpp::LogicalMatrix(orders, levels),
                                         fits, &qdar::Solution::converged));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_bootstrap(const Rcpp::NumericVector& y,
                                  const Rcpp::NumericVector& x,
                                  const Rcpp::NumericVector& z,
                                  const Rcpp::NumericVector& w,
                                  const Rcpp::NumericVector& tau,
                                  const Rcpp::NumericVector& coefficients,
                                  double seed, const Rcpp::List& control) {
  const qdar::Sample sample = as_sample(y, x, z, w, tau.size());
  check_coefficients(qdar::matrix_view(coefficients), sample, tau.size());
  qdar::Runner runner = qdar::interruptible(threads(control));
  return qdar::r_matrix(qdar::bootstrap(
      sample, qdar::vector_view(tau), qdar::matrix_view(coefficients),
      Rcpp::as<int>(control["draws"]), qdar::as_seed(seed), as_control(control),
      runner));
}

// `kind` may also be "efficient", or "given" with one of `weights` for each
// time. `progress` is NULL, or a function of the number of forecasts made.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll(const Rcpp::NumericVector& data,
                    const Rcpp::IntegerMatrix& terms, int n_series,
                    const Rcpp::NumericVector& tau, int start, int window,
                    int refit_every, bool center, const std::string& kind,
                    const Rcpp::NumericVector& scale, SEXP weights,
                    const Rcpp::List& control, SEXP progress) {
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
  qdar::Runner runner(threads(control), [&] {
    Rcpp::checkUserInterrupt();
    if (progress != R_NilValue) {
      const Rcpp::Function report(progress);
      report(static_cast<double>(done));
    }
  });
  const qdar::Forecasts out = qdar::roll(qdar::matrix_view(data), plan,
                                         as_control(control), runner, done);
  return Rcpp::List::create(
      Rcpp::Named("quantile") = with_na(out.quantile),
      Rcpp::Named("scale_part") = with_na(out.scale_part),
      Rcpp::Named("typical_scale") = with_na(out.scale_sign),
      Rcpp::Named("loss") = with_na(out.loss),
      Rcpp::Named("status") = Rcpp::IntegerMatrix(
          static_cast<int>(out.status.rows()),
          static_cast<int>(out.status.cols()), out.status.data()),
      Rcpp::Named("center") = qdar::r_vector(out.center),
      Rcpp::Named("coefficients") = with_na(out.coefficients));
}
