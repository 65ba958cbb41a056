// Known days: the calendar, and the factor that events and the calendar put on
// the scale. Positions count from 1.
#include "bindings.h"
#include "core/composite/calendar.h"
#include "core/composite/known_days.h"
#include "core/composite/sample.h"

using qdar::Index;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
double cpp_calendar_strength(const Rcpp::NumericVector& y,
                             const Rcpp::NumericVector& slots) {
  return qdar::calendar_strength(qdar::vector_view(y),
                                 qdar::matrix_view(slots));
}

// The `steps` times that are expected after each of `origins` in turn.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_coming_times(const Rcpp::NumericVector& clock,
                                     const Rcpp::IntegerVector& origins,
                                     int steps) {
  qdar::Vector times(steps * origins.size());
  for (Index k = 0; k < origins.size(); ++k) {
    if (origins[k] < 1 || origins[k] > clock.size()) {
      Rcpp::stop("An origin lies outside the series.");
    }
    times.segment(k * steps, steps) =
        qdar::coming_times(qdar::vector_view(clock).head(origins[k]), steps);
  }
  return qdar::r_vector(times);
}

// `table` is that of KnownDays, and its rows beyond those of y are the times to
// come. All rows get a `factor`, and the coming ones an `error`. `least` is as
// for current_rows().
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_day_factors(const Rcpp::NumericVector& y, int least,
                           const Rcpp::NumericVector& table, int calendar,
                           double strength) {
  const auto kinds = qdar::matrix_view(table);
  const Index n = y.size();
  const auto values = qdar::vector_view(y);
  const qdar::DayFactors days(values, {kinds, calendar, strength},
                              qdar::current_rows(values, least), n);
  qdar::Vector factors(kinds.rows());
  qdar::Vector errors(kinds.rows() - n);
  factors.head(n) = days.factors();
  for (Index row = n; row < kinds.rows(); ++row) {
    factors[row] = days.ahead(kinds, row, n);
    errors[row - n] = days.error(kinds, row);
  }
  Rcpp::List learnt;
  for (const auto& column : days.kinds()) {
    qdar::Matrix figures(column.size(), 2);
    for (Index k = 0; k < figures.rows(); ++k) {
      figures.row(k) << column[k].count, column[k].factor;
    }
    learnt.push_back(qdar::r_matrix(figures));
  }
  return Rcpp::List::create(Named("factor") = qdar::r_vector(factors),
                            Named("error") = qdar::r_vector(errors),
                            Named("size") = qdar::r_vector(days.sizes()),
                            Named("rows") = qdar::r_positions(days.open_rows()),
                            Named("kinds") = learnt);
}
