// The solver for R. `progress` is NULL, or is told how many fits are finished.
#include <atomic>
#include <string>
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

qdar::Restrictions as_restrictions(const Rcpp::List& given) {
  const auto part = [&](const char* name) {
    if (!given.containsElementNamed(name) || Rf_isNull(given[name]))
      return qdar::Vector();
    const Rcpp::NumericVector values = given[name];
    return qdar::Vector(qdar::vector_view(values));
  };
  return {part("fixed"), part("lasso"), part("ridge"), part("sign")};
}

qdar::Search as_search(const std::string& name) {
  if (name == "local") return qdar::Search::kLocal;
  if (name == "light") return qdar::Search::kLight;
  if (name != "full") Rcpp::stop("The search must be local, light or full.");
  return qdar::Search::kFull;
}

}  // namespace

// `start` is terms by levels, and `search` says what to do with it: see Search.
// `restrictions` is a list of any of `fixed` (NA where free), `lasso`,
// `ridge` and `sign`. The result then also has the `penalty`, which is no part
// of its `loss`, and the `slopes` of the loss, terms by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve(const Rcpp::NumericVector& y, const Rcpp::NumericVector& x,
                     const Rcpp::NumericVector& z, const Rcpp::NumericVector& w,
                     const Rcpp::NumericVector& tau, const Rcpp::List& control,
                     SEXP start = R_NilValue, SEXP restrictions = R_NilValue,
                     const std::string& search = "light",
                     SEXP progress = R_NilValue) {
  const auto levels = static_cast<int>(tau.size());
  const qdar::Sample sample = as_sample(y, x, z, w, levels);
  qdar::Matrix hints;
  if (start != R_NilValue) {
    hints = qdar::matrix_view(start);
    check_coefficients(hints, sample, levels);
  }
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  auto residuals = qdar::uninitialised<Rcpp::NumericMatrix>(y.size(), levels);
  const int terms = Rf_ncols(x) + Rf_ncols(z);
  const qdar::Restrictions rules = restrictions == R_NilValue
                                       ? qdar::Restrictions()
                                       : as_restrictions(restrictions);
  qdar::Matrix slopes(terms, levels);
  std::vector<qdar::Solution> fits =
      rules.empty()
          ? qdar::solve_levels(sample, qdar::vector_view(tau), hints,
                               as_search(search), qdar::as_control(control),
                               runner, done, qdar::writable(residuals))
          : qdar::solve_levels(sample, rules, qdar::vector_view(tau), hints,
                               as_search(search), qdar::as_control(control),
                               runner, done, qdar::writable(residuals), slopes);
  if (fits.empty()) return rank_deficient();

  Rcpp::NumericMatrix coefficients(terms, levels);
  qdar::Vector penalty(levels);
  for (int level = 0; level < levels; ++level) {
    qdar::writable(coefficients).col(level) = fits[level].theta;
    penalty[level] = rules.penalty(fits[level].theta);
    fits[level].loss -= penalty[level];
  }
  using qdar::Solution;
  Rcpp::List result = Rcpp::List::create(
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
  if (!rules.empty()) {
    result.push_back(qdar::r_vector(penalty), "penalty");
    result.push_back(qdar::r_matrix(slopes), "slopes");
  }
  return result;
}

// x and z belong to the largest order. The results are orders by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_solve_orders(const Rcpp::NumericVector& y,
                            const Rcpp::NumericVector& x,
                            const Rcpp::NumericVector& z,
                            const Rcpp::NumericVector& w,
                            const Rcpp::NumericVector& tau,
                            const Rcpp::List& control,
                            SEXP progress = R_NilValue) {
  const int orders = Rf_ncols(x);
  const auto levels = static_cast<int>(tau.size());
  if (Rf_ncols(z) != orders + 1) Rcpp::stop("The two orders must be equal.");
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  const std::vector<qdar::Solution> fits =
      qdar::solve_orders(as_sample(y, x, z, w, 1), qdar::vector_view(tau),
                         qdar::as_control(control), runner, done);
  if (fits.empty()) return rank_deficient();
  return Rcpp::List::create(
      Rcpp::Named("full_rank") = true,
      Rcpp::Named("loss") = collect(Rcpp::NumericMatrix(orders, levels), fits,
                                    &qdar::Solution::loss),
      Rcpp::Named("converged") = collect(Rcpp::LogicalMatrix(orders, levels),
                                         fits, &qdar::Solution::converged));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_bootstrap(
    const Rcpp::NumericVector& y, const Rcpp::NumericVector& x,
    const Rcpp::NumericVector& z, const Rcpp::NumericVector& w,
    const Rcpp::NumericVector& tau, const Rcpp::NumericVector& coefficients,
    double seed, const Rcpp::List& control, SEXP progress = R_NilValue) {
  const qdar::Sample sample = as_sample(y, x, z, w, tau.size());
  check_coefficients(qdar::matrix_view(coefficients), sample, tau.size());
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner =
      qdar::interruptible(qdar::threads(control), progress, done);
  return qdar::r_matrix(qdar::bootstrap(
      sample, qdar::vector_view(tau), qdar::matrix_view(coefficients),
      Rcpp::as<int>(control["draws"]), qdar::as_seed(seed),
      qdar::as_control(control), runner, done));
}
