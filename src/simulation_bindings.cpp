#include "core/forecast/process.h"
#include "core/model/recursion.h"
#include "term_bindings.h"

namespace {

// `grid` is a list of the levels and the positions of the two tail anchors.
qdar::QuantileGrid as_grid(const Rcpp::List& grid) {
  const Rcpp::NumericVector levels = grid["levels"];
  const Rcpp::IntegerVector anchors = grid["anchors"];
  return {qdar::vector_view(levels), anchors[0] - 1, anchors[1] - 1};
}

// Applies `summary` to the rearranged quantiles of each row, at each level.
template <typename Summary>
Rcpp::NumericMatrix summarise_rows(const Rcpp::NumericVector& quantiles,
                                   const Rcpp::List& grid,
                                   const Rcpp::NumericVector& levels,
                                   Summary summary) {
  const qdar::QuantileGrid rule = as_grid(grid);
  const auto rows = qdar::matrix_view(quantiles);
  if (rows.cols() != rule.size()) Rcpp::stop("Need one quantile a level.");
  Rcpp::NumericMatrix out(static_cast<int>(rows.rows()),
                          static_cast<int>(levels.size()));
  qdar::Vector sorted;
  for (int i = 0; i < out.nrow(); ++i) {
    sorted = rows.row(i);
    qdar::QuantileGrid::rearrange(sorted);
    for (int j = 0; j < out.ncol(); ++j) {
      out(i, j) =
          sorted.hasNaN() ? NA_REAL : (rule.*summary)(sorted, levels[j]);
    }
  }
  return out;
}

}  // namespace

// `history`, then one new value for each row of coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_recursion(const Rcpp::List& terms,
                                  const Rcpp::NumericVector& coefficients,
                                  const Rcpp::NumericVector& history) {
  qdar::Vector path(history.size() + Rf_nrows(coefficients));
  path.head(history.size()) = qdar::vector_view(history);
  qdar::run_recursion(qdar::as_terms(terms), qdar::matrix_view(coefficients),
                      path);
  return qdar::r_vector(path);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_growth_rates(const Rcpp::List& terms,
                                     const Rcpp::NumericVector& coefficients) {
  return qdar::r_vector(qdar::growth_rates(qdar::as_terms(terms),
                                           qdar::matrix_view(coefficients)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_grid_quantiles(const Rcpp::NumericVector& quantiles,
                                       const Rcpp::List& grid,
                                       const Rcpp::NumericVector& levels) {
  return summarise_rows(quantiles, grid, levels, &qdar::QuantileGrid::quantile);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_tail_means(const Rcpp::NumericVector& quantiles,
                                   const Rcpp::List& grid,
                                   const Rcpp::NumericVector& levels) {
  return summarise_rows(quantiles, grid, levels,
                        &qdar::QuantileGrid::tail_mean);
}

// Steps by paths. `coefficients` is terms by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths(const Rcpp::NumericVector& data,
                              const Rcpp::List& terms,
                              const Rcpp::NumericVector& coefficients,
                              const Rcpp::List& grid, int known, int burn_in,
                              int steps, int paths, double seed, int threads) {
  const qdar::QuantileProcess process{
      qdar::as_terms(terms), qdar::matrix_view(coefficients).transpose(),
      as_grid(grid)};
  Rcpp::NumericMatrix out = Rcpp::no_init(steps, paths);
  qdar::Runner runner = qdar::interruptible(threads);
  qdar::draw_paths(process, qdar::matrix_view(data), known, burn_in,
                   qdar::as_seed(seed), runner, qdar::writable(out));
  return out;
}
