// A market is a list of `values`, with a column for each series, and of the
// flags `is_level` by column and `is_weekend` by row. R counts both from 1.
#include <vector>

#include "bindings.h"
#include "core/market/profit.h"
#include "core/market/series.h"

namespace {

class MarketView {
 public:
  // Its first `rows` rows.
  MarketView(const Rcpp::List& market, int rows)
      : values_(Rcpp::as<Rcpp::NumericMatrix>(market["values"])),
        is_level_(Rcpp::as<Rcpp::LogicalVector>(market["is_level"])),
        rows_(rows) {
    if (rows < 0 || rows > values_.nrow() || is_level_.size() != values_.ncol())
      Rcpp::stop("The market has no such rows.");
  }

  [[nodiscard]] qdar::Quotes quotes(int column) const {
    if (column < 1 || column > values_.ncol())
      Rcpp::stop("The market has no such series.");
    const qdar::Index offset = qdar::Index{column - 1} * values_.nrow();
    return {REAL(values_) + offset, rows_, is_level_[column - 1] != 0};
  }

 private:
  Rcpp::NumericMatrix values_;
  Rcpp::LogicalVector is_level_;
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
