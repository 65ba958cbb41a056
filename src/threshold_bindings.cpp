#include "bindings.h"
#include "core/splits/splits.h"

// For each level, the best column of `variables` and the best of `thresholds`,
// counted from 1. Both are 0 where no split can be fitted.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_best_splits(const Rcpp::NumericVector& y,
                           const Rcpp::NumericVector& x,
                           const Rcpp::NumericVector& variables,
                           const Rcpp::NumericVector& thresholds,
                           const Rcpp::NumericVector& tau, int threads) {
  qdar::Runner runner = qdar::interruptible(threads);
  const std::vector<qdar::Split> splits = qdar::best_splits(
      qdar::vector_view(y), qdar::matrix_view(x), qdar::matrix_view(variables),
      qdar::vector_view(thresholds), qdar::vector_view(tau), runner);
  Rcpp::IntegerVector variable(tau.size());
  Rcpp::IntegerVector cut(tau.size());
  for (R_xlen_t level = 0; level < tau.size(); ++level) {
    variable[level] = static_cast<int>(splits[level].variable + 1);
    cut[level] = static_cast<int>(splits[level].cut + 1);
  }
  return Rcpp::List::create(Rcpp::Named("variable") = variable,
                            Rcpp::Named("cut") = cut);
}
