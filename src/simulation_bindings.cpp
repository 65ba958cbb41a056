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

// Reads the distribution with these quantiles on the grid at other levels.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_grid_quantiles(const Rcpp::NumericVector& quantiles,
                                       const Rcpp::List& grid,
                                       const Rcpp::NumericVector& levels) {
  const qdar::QuantileGrid rule = as_grid(grid);
  if (quantiles.size() != rule.size()) Rcpp::stop("Need one quantile a level.");
  qdar::Vector sorted = qdar::vector_view(quantiles);
  qdar::QuantileGrid::rearrange(sorted);
  return qdar::r_vector(qdar::vector_view(levels).unaryExpr(
      [&](double level) { return rule.quantile(sorted, level); }));
}

// Steps by paths. `coefficients` is terms by levels. For a threshold model,
// `grid` also holds the `delay` and `threshold` of each level, as doubles.
// `progress` is NULL, or a function of the number of paths drawn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths(
    const Rcpp::NumericVector& data, const Rcpp::List& terms,
    const Rcpp::NumericVector& coefficients, const Rcpp::List& grid, int known,
    const Rcpp::NumericVector& first, int burn_in, int steps, int paths,
    const Rcpp::NumericVector& seed, int threads, SEXP progress = R_NilValue) {
  qdar::QuantileProcess process{qdar::as_terms(terms),
                                qdar::matrix_view(coefficients).transpose(),
                                as_grid(grid)};
  if (grid.containsElementNamed("delay")) {
    process.delays = qdar::vector_view(grid["delay"]);
    process.thresholds = qdar::vector_view(grid["threshold"]);
  }
  const qdar::PathStart start{qdar::matrix_view(data), known,
                              qdar::vector_view(first), burn_in};
  Rcpp::NumericMatrix out = Rcpp::no_init(steps, paths);
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner = qdar::interruptible(threads, progress, done);
  qdar::draw_paths(process, start, qdar::as_sampling(seed), runner, done,
                   qdar::writable(out));
  return out;
}
