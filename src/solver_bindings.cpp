#include <vector>

#include "control_bindings.h"
#include "core/solver/levels.h"

namespace {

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
  qdar::Runner runner = qdar::interruptible(qdar::threads(control));
  Rcpp::NumericMatrix residuals =
      Rcpp::no_init(static_cast<int>(y.size()), levels);
  const std::vector<qdar::Solution> fits = qdar::solve_levels(
      sample, qdar::vector_view(tau), hints, qdar::as_control(control), runner,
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
  qdar::Runner runner = qdar::interruptible(qdar::threads(control));
  const std::vector<qdar::Solution> fits =
      qdar::solve_orders(as_sample(y, x, z, w, 1), qdar::vector_view(tau),
                         qdar::as_control(control), runner);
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
  qdar::Runner runner = qdar::interruptible(qdar::threads(control));
  return qdar::r_matrix(qdar::bootstrap(
      sample, qdar::vector_view(tau), qdar::matrix_view(coefficients),
      Rcpp::as<int>(control["draws"]), qdar::as_seed(seed),
      qdar::as_control(control), runner));
}
