// A market is a list of `values`, with a column for each series, and of the
// flags `is_level` by column and `is_weekend` by row. R counts both from 1. If
// it has `tables`, a series with one from cpp_tabulate_quotes() is read there.
#include <vector>

#include "bindings.h"
#include "core/market/fill.h"
#include "core/market/profit.h"
#include "core/market/series.h"

namespace {

class MarketView {
 public:
  // Its first `rows` rows.
  MarketView(const Rcpp::List& market, int rows)
      : values_(Rcpp::as<Rcpp::NumericMatrix>(market["values"])),
        is_level_(Rcpp::as<Rcpp::LogicalVector>(market["is_level"])),
        tables_(market.containsElementNamed("tables")
                    ? Rcpp::as<Rcpp::List>(market["tables"])
                    : Rcpp::List()),
        rows_(rows) {
    if (rows < 0 || rows > values_.nrow() || is_level_.size() != values_.ncol())
      Rcpp::stop("The market has no such rows.");
  }

  [[nodiscard]] qdar::Quotes quotes(int column) const {
    if (column < 1 || column > values_.ncol())
      Rcpp::stop("The market has no such series.");
    const qdar::Index n = values_.nrow();
    const bool is_level = is_level_[column - 1] != 0;
    SEXP table =
        column > tables_.size() ? R_NilValue : VECTOR_ELT(tables_, column - 1);
    if (Rf_isNull(table)) {
      return {REAL(values_) + (column - 1) * n, rows_, is_level};
    }
    if (!Rf_isReal(table) || Rf_xlength(table) != 4 * n)
      Rcpp::stop("The table is not of this market.");
    const double* cells = REAL(table);
    return {cells, rows_, is_level, cells + n, cells + 2 * n, cells + 3 * n};
  }

 private:
  Rcpp::NumericMatrix values_;
  Rcpp::LogicalVector is_level_;
  Rcpp::List tables_;
  qdar::Index rows_;
};

std::vector<qdar::Index> market_rows(const Rcpp::IntegerVector& rows) {
  std::vector<qdar::Index> out;
  out.reserve(rows.size());
  for (const int row : rows) {
    if (row < 1) Rcpp::stop("The market has no such rows.");
    out.push_back(row - 1);
  }
  return out;
}

int last_market_row(const Rcpp::IntegerVector& rows) {
  return rows.size() == 0 ? 0 : *std::max_element(rows.begin(), rows.end());
}

}  // namespace

// A row for each column, with the fields of QuoteSummary. Row 0 is none.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_summarise_quotes(const Rcpp::List& market, int rows) {
  const MarketView view(market, rows);
  qdar::Matrix out(Rf_ncols(market["values"]), 6);
  for (int j = 0; j < out.rows(); ++j) {
    const qdar::QuoteSummary one = qdar::summarise_quotes(view.quotes(j + 1));
    out.row(j) << static_cast<double>(one.first + 1),
        static_cast<double>(one.invalid + 1),
        static_cast<double>(one.largest + 1), one.size, one.usual,
        one.repeats_or_lacks ? 1 : 0;
  }
  return qdar::r_matrix(out);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_tabulate_quotes(const Rcpp::NumericVector& values,
                                        bool is_level) {
  return qdar::r_matrix(
      qdar::tabulate_quotes({REAL(values), values.size(), is_level}));
}

// The `column`, `from` and `to` of each gap in the first `rows` rows.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_gaps(const Rcpp::List& market,
                         const Rcpp::IntegerVector& columns, int rows,
                         bool hindsight) {
  const MarketView view(market, rows);
  const Rcpp::LogicalVector is_weekend = market["is_weekend"];
  if (is_weekend.size() < rows) Rcpp::stop("The market has no such rows.");
  std::vector<int> column;
  std::vector<int> from;
  std::vector<int> to;
  for (const int j : columns) {
    for (const qdar::Gap& gap :
         qdar::find_gaps(view.quotes(j), LOGICAL(is_weekend), hindsight)) {
      column.push_back(j);
      from.push_back(static_cast<int>(gap.from) + 1);
      to.push_back(static_cast<int>(gap.to) + 1);
    }
  }
  return Rcpp::List::create(Rcpp::Named("column") = column,
                            Rcpp::Named("from") = from, Rcpp::Named("to") = to);
}

// As move_sizes(): increasing `rows` by `columns`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_move_sizes(const Rcpp::List& market,
                                   const Rcpp::IntegerVector& columns,
                                   const Rcpp::IntegerVector& rows) {
  const MarketView view(market, last_market_row(rows));
  const std::vector<qdar::Index> at = market_rows(rows);
  qdar::Matrix out(rows.size(), columns.size());
  for (qdar::Index k = 0; k < out.cols(); ++k) {
    out.col(k) = qdar::move_sizes(view.quotes(columns[k]), at);
  }
  return qdar::r_matrix(out);
}

// The profit of each asset's `exposure` in each period, or with `total` their
// sum. `assets` has the columns of their `series` and their `rate`, which are
// NA where there is none, and the flag `is_funded`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_profits(const Rcpp::List& market,
                                const Rcpp::List& assets,
                                const Rcpp::NumericVector& exposure,
                                const Rcpp::IntegerVector& from,
                                const Rcpp::IntegerVector& to, bool total) {
  const MarketView view(market,
                        std::max(last_market_row(from), last_market_row(to)));
  const Rcpp::IntegerVector series = assets["series"];
  const Rcpp::IntegerVector rate = assets["rate"];
  const Rcpp::LogicalVector is_funded = assets["is_funded"];
  const auto count = static_cast<int>(exposure.size());
  if (from.size() != to.size() || series.size() != count ||
      rate.size() != count || is_funded.size() != count)
    Rcpp::stop("Need two rows a period, and an exposure an asset.");
  qdar::ProfitMeter meter(market_rows(from), market_rows(to));
  Rcpp::NumericMatrix out(static_cast<int>(from.size()), total ? 1 : count);
  for (int k = 0; k < count; ++k) {
    if (exposure[k] == 0) continue;
    qdar::Asset asset{{}, {}, is_funded[k] != 0};
    if (series[k] != NA_INTEGER) asset.series = view.quotes(series[k]);
    if (rate[k] != NA_INTEGER) asset.rate = view.quotes(rate[k]);
    meter.add(asset, exposure[k], REAL(out) + (total ? 0 : k * from.size()));
  }
  return out;
}

// shrunk_regression(), with the prior of the `peers` and of a `correlation`
// that may be NA.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fill_regression(const Rcpp::NumericVector& y,
                               const Rcpp::NumericMatrix& x, int singles,
                               const Rcpp::NumericMatrix& peers,
                               double correlation) {
  if (x.nrow() != y.size() || x.ncol() < 1 || singles < 0)
    Rcpp::stop("Need the mean move of each day.");
  const qdar::FillRegression fit = qdar::shrunk_regression(
      qdar::vector_view(y), qdar::matrix_view(x), singles,
      qdar::peer_prior(
          qdar::matrix_view(peers),
          std::isnan(correlation) ? std::nullopt : std::optional(correlation)));
  return Rcpp::List::create(
      Rcpp::Named("singles") =
          Rcpp::IntegerVector(fit.singles.begin(), fit.singles.end()),
      Rcpp::Named("slopes") = qdar::r_vector(fit.slopes),
      Rcpp::Named("residuals") = qdar::r_vector(fit.residuals));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_recycled_residuals(const Rcpp::NumericVector& residuals,
                                           const Rcpp::NumericVector& past,
                                           const Rcpp::NumericVector& known) {
  if (residuals.size() == 0 || known.size() != residuals.size())
    Rcpp::stop("Need a residual for each known move.");
  return qdar::r_vector(qdar::recycled_residuals(qdar::vector_view(residuals),
                                                 qdar::vector_view(past),
                                                 qdar::vector_view(known)));
}
