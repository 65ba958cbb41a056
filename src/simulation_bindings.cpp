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

qdar::Vector sorted_row(const qdar::MatrixView& rows, qdar::Index row,
                        const qdar::QuantileGrid& rule) {
  if (rows.cols() != rule.size()) Rcpp::stop("Need one quantile a level.");
  qdar::Vector sorted = rows.row(row);
  qdar::QuantileGrid::rearrange(sorted);
  return sorted;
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

// Reads at other levels the distributions whose quantiles on the grid are the
// rows: the `quantile` and, if asked for, the `excess`, as rows by levels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_grid_tails(const Rcpp::NumericVector& quantiles,
                          const Rcpp::List& grid,
                          const Rcpp::NumericVector& levels, bool es) {
  const qdar::QuantileGrid rule = as_grid(grid);
  const auto rows = qdar::matrix_view(quantiles);
  qdar::Matrix quantile(rows.rows(), levels.size());
  qdar::Matrix excess(rows.rows(), es ? levels.size() : 0);
  for (qdar::Index t = 0; t < rows.rows(); ++t) {
    const qdar::Vector sorted = sorted_row(rows, t, rule);
    for (qdar::Index k = 0; k < levels.size(); ++k) {
      quantile(t, k) = rule.quantile(sorted, levels[k]);
      if (es) excess(t, k) = rule.excess(sorted, levels[k]);
    }
  }
  return Rcpp::List::create(Rcpp::Named("quantile") = qdar::r_matrix(quantile),
                            Rcpp::Named("excess") = qdar::r_matrix(excess));
}

// The level of each value, under its own row of `quantiles` or the only one.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_grid_levels(const Rcpp::NumericVector& quantiles,
                                    const Rcpp::List& grid,
                                    const Rcpp::NumericVector& values) {
  const qdar::QuantileGrid rule = as_grid(grid);
  const auto rows = qdar::matrix_view(quantiles);
  Rcpp::NumericVector out(values.size());
  qdar::Vector sorted;
  for (qdar::Index t = 0; t < values.size(); ++t) {
    if (t < rows.rows()) sorted = sorted_row(rows, t, rule);
    out[t] = rule.level_of(sorted, values[t]);
  }
  return out;
}

// Steps by paths. `coefficients` is terms by levels. For a threshold model,
// `grid` also holds the `delay` and `threshold` of each level, as doubles. For
// a system it holds the `pit`, and both matrices have each series in turn.
// `progress` is NULL, or a function of the number of paths drawn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_paths(const Rcpp::NumericVector& data,
                              const Rcpp::List& terms,
                              const Rcpp::NumericVector& coefficients,
                              const Rcpp::List& grid, int known,
                              const Rcpp::NumericVector& first, int burn_in,
                              int steps, int paths, const Rcpp::List& sampling,
                              int threads, SEXP progress = R_NilValue) {
  qdar::QuantileProcess process{qdar::as_terms(terms),
                                qdar::matrix_view(coefficients).transpose(),
                                as_grid(grid)};
  if (grid.containsElementNamed("delay")) {
    process.delays = qdar::vector_view(grid["delay"]);
    process.thresholds = qdar::vector_view(grid["threshold"]);
  }
  if (grid.containsElementNamed("pit")) {
    process.observed_levels = qdar::matrix_view(grid["pit"]);
  }
  const qdar::PathStart start{qdar::matrix_view(data), known,
                              qdar::vector_view(first), burn_in};
  Rcpp::NumericMatrix out =
      Rcpp::no_init(steps, paths * static_cast<int>(process.series()));
  std::atomic<qdar::Index> done{0};
  qdar::Runner runner = qdar::interruptible(threads, progress, done);
  qdar::draw_paths(process, start, qdar::as_sampling(sampling), runner, done,
                   qdar::writable(out));
  return out;
}
