// The composite model. `raw` is the series beside its range and market (its
// current rows, but for a rolling run), `spec` is the list of composite_spec()
// in R, and `fit` that of cpp_composite_fit().
#include "core/composite/bootstrap.h"
#include "core/composite/fit.h"
#include "core/composite/paths.h"
#include "core/composite/rolling.h"
#include "core/composite/sample.h"
#include "core/support/sample_quantile.h"
#include "term_bindings.h"

namespace {

using qdar::Index;
using Rcpp::Named;

qdar::CompositeModel as_model(const Rcpp::List& spec) {
  // Release 0.2.0 knew one asymmetry, and did not store it.
  const bool stored = spec.containsElementNamed("falls");
  return {qdar::as_terms(spec["terms"]), qdar::vector_view(spec["shares"]),
          Rcpp::as<bool>(spec["shrink"]),
          stored ? Rcpp::as<double>(spec["falls"]) : 1};
}

qdar::Innovations as_innovations(const Rcpp::List& innovations) {
  const Rcpp::NumericVector knots = innovations["knots"];
  const Rcpp::NumericVector mean = innovations["tail_mean"];
  const Rcpp::NumericVector shape = innovations["tail_shape"];
  qdar::Innovations out{
      {}, {mean.at(0), shape.at(0)}, {mean.at(1), shape.at(1)}};
  for (int knot = 0; knot < qdar::kKnots; ++knot)
    out.knots[knot] = knots.at(knot);
  return out;
}

Rcpp::List r_innovations(const qdar::Innovations& from) {
  return Rcpp::List::create(
      Named("knots") =
          Rcpp::NumericVector(from.knots.begin(), from.knots.end()),
      Named("tail_mean") =
          Rcpp::NumericVector{from.lower.mean, from.upper.mean},
      Named("tail_shape") =
          Rcpp::NumericVector{from.lower.shape, from.upper.shape});
}

qdar::CompositeFit as_fit(const Rcpp::List& fit) {
  return {qdar::vector_view(fit["phi"]), qdar::vector_view(fit["gamma"]),
          as_innovations(fit["innovations"])};
}

Rcpp::List r_fit(const qdar::CompositeFit& fit) {
  return Rcpp::List::create(
      Named("phi") = qdar::r_vector(fit.phi),
      Named("gamma") = qdar::r_vector(fit.gamma),
      Named("innovations") = r_innovations(fit.innovations),
      Named("loss") = fit.loss, Named("converged") = fit.converged,
      Named("bounded") = Rcpp::IntegerVector::create(
          fit.innovations.lower.bounded, fit.innovations.upper.bounded));
}

}  // namespace

// The positions of current_rows(), from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_current_rows(const Rcpp::NumericVector& y, int least) {
  return qdar::r_positions(qdar::current_rows(qdar::vector_view(y), least));
}

// A row for each halt: its first position, from 1, and its length.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_find_halts(const Rcpp::NumericVector& y) {
  const auto halts = qdar::find_halts(qdar::vector_view(y));
  Rcpp::IntegerMatrix out(static_cast<int>(halts.size()), 2);
  for (int i = 0; i < out.nrow(); ++i) {
    out(i, 0) = static_cast<int>(halts[i].begin + 1);
    out(i, 1) = static_cast<int>(halts[i].length);
  }
  return out;
}

// As falls_evidence(), about the median.
// [[Rcpp::export(rng = false)]]
double cpp_falls_evidence(const Rcpp::NumericVector& y) {
  const auto values = qdar::vector_view(y);
  return qdar::falls_evidence(values.array() -
                              qdar::sample_quantile(values, 0.5));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_composite_fit(const Rcpp::NumericVector& raw,
                             const Rcpp::List& spec) {
  const qdar::CompositeModel model = as_model(spec);
  const qdar::Matrix data = qdar::composite_data(qdar::matrix_view(raw));
  const qdar::Design design = qdar::composite_design(data, model.terms);
  const Index rows = design.scale.rows() - 1;
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::CompositeFit fit = qdar::fit_composite(
      model, data.col(0).tail(rows), design.location.topRows(rows),
      design.scale.topRows(rows), runner);
  return r_fit(fit);
}

// The location and scale from the first time that can be fitted up to that of
// the next observation, and the data in the units of the series.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_composite_filter(const Rcpp::NumericVector& raw,
                                const Rcpp::List& spec, const Rcpp::List& fit) {
  const qdar::Matrix data = qdar::composite_data(qdar::matrix_view(raw));
  const qdar::Design design =
      qdar::composite_design(data, as_model(spec).terms);
  const qdar::Track track =
      qdar::composite_track(as_fit(fit), design.location, design.scale);
  return Rcpp::List::create(Named("location") = qdar::r_vector(track.location),
                            Named("scale") = qdar::r_vector(track.scale),
                            Named("data") = qdar::r_matrix(data));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_innovation_tails(const Rcpp::List& innovations,
                                const Rcpp::NumericVector& tau,
                                bool with_excess = true) {
  const qdar::Innovations from = as_innovations(innovations);
  Rcpp::NumericVector quantile(tau.size());
  Rcpp::NumericVector excess(tau.size());
  for (R_xlen_t k = 0; k < tau.size(); ++k) {
    quantile[k] = from.quantile(tau[k]);
    if (with_excess) excess[k] = from.excess(tau[k]);
  }
  return Rcpp::List::create(Named("quantile") = quantile,
                            Named("excess") = excess);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_composite_bootstrap(const Rcpp::NumericVector& raw,
                                   const Rcpp::List& spec, bool around_shrunk,
                                   int draws, int threads, SEXP progress) {
  std::atomic<Index> done{0};
  qdar::Runner runner = qdar::interruptible(threads, progress, done);
  const auto fits = qdar::bootstrap_composite(
      as_model(spec), qdar::composite_data(qdar::matrix_view(raw)),
      around_shrunk, draws, runner, done);
  Rcpp::List out(draws);
  std::transform(fits.begin(), fits.end(), out.begin(), r_fit);
  return out;
}

// `data` comes from cpp_composite_filter().
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_composite_paths(
    const Rcpp::NumericVector& data, const Rcpp::List& spec,
    const Rcpp::List& fit, const Rcpp::NumericVector& days,
    const Rcpp::NumericVector& first, int steps, int nsim,
    const Rcpp::List& sampling, int threads) {
  if (first.size() != 0 && first.size() != nsim) {
    Rcpp::stop("Each path needs one first value.");
  }
  Rcpp::NumericMatrix paths = Rcpp::no_init(steps, nsim);
  qdar::Runner runner = qdar::interruptible(threads);
  qdar::draw_composite_paths(
      as_model(spec).terms, as_fit(fit), qdar::matrix_view(data),
      qdar::matrix_view(days), qdar::vector_view(first),
      qdar::as_sampling(sampling), runner, qdar::writable(paths));
  return paths;
}

// `days` is the list of rolling_days() in R.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_composite_roll(const Rcpp::NumericVector& raw,
                              const Rcpp::List& spec, const Rcpp::List& days,
                              const Rcpp::NumericVector& tau, int start,
                              int window, int refit_every, int needed,
                              int threads, SEXP progress) {
  std::atomic<Index> done{0};
  qdar::Runner runner = qdar::interruptible(threads, progress, done);
  const qdar::CompositeForecasts out = qdar::roll_composite(
      as_model(spec), qdar::matrix_view(raw),
      {qdar::vector_view(tau), start - 1, window, refit_every, needed,
       qdar::matrix_view(days["past"]), qdar::matrix_view(days["expected"]),
       Rcpp::as<int>(days["calendar"]), Rcpp::as<bool>(days["has_events"])},
      runner, done);
  return Rcpp::List::create(
      Named("quantile") = qdar::with_na(out.quantile),
      Named("excess") = qdar::with_na(out.excess),
      Named("coefficients") = qdar::with_na(out.coefficients),
      Named("loss") = qdar::with_na(out.loss),
      Named("converged") = qdar::with_na(out.converged));
}
