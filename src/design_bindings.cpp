#include "core/model/model.h"
#include "core/model/weights.h"
#include "term_bindings.h"

// X and Z for the times first to last; last may be one past the data.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_design(const Rcpp::NumericVector& data, const Rcpp::List& terms,
                      int first, int last) {
  const qdar::Terms parts = qdar::as_terms(terms);
  const auto build = [&](const std::vector<qdar::Term>& part) {
    auto out =
        qdar::uninitialised<Rcpp::NumericMatrix>(last - first + 1, part.size());
    qdar::fill_design(qdar::matrix_view(data), part, first - 1,
                      qdar::writable(out));
    return out;
  };
  return Rcpp::List::create(Rcpp::Named("x") = build(parts.location),
                            Rcpp::Named("z") = build(parts.scale));
}

// One column of quantiles for each column of coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_quantiles(const Rcpp::NumericVector& x,
                                  const Rcpp::NumericVector& z,
                                  const Rcpp::NumericVector& coefficients) {
  const auto theta = qdar::matrix_view(coefficients);
  Rcpp::NumericMatrix out =
      Rcpp::no_init(Rf_nrows(x), static_cast<int>(theta.cols()));
  for (qdar::Index level = 0; level < theta.cols(); ++level) {
    qdar::writable(out).col(level) = qdar::conditional_quantiles(
        qdar::matrix_view(x), qdar::matrix_view(z), theta.col(level));
  }
  return out;
}

// [[Rcpp::export(rng = false)]]
double cpp_robust_scale(const Rcpp::NumericVector& y) {
  return qdar::robust_scale(qdar::vector_view(y));
}

// The weights of the times from `first` on; one `scale` a modelled series.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_weights(const Rcpp::NumericVector& data,
                                const Rcpp::List& terms, int first,
                                const std::string& kind,
                                const Rcpp::NumericVector& scale) {
  auto out =
      qdar::uninitialised<Rcpp::NumericVector>(Rf_nrows(data) - first + 1);
  qdar::fill_weights(qdar::matrix_view(data), qdar::as_terms(terms), first - 1,
                     qdar::weighting_named(kind), qdar::vector_view(scale),
                     Eigen::Map<qdar::Vector>(out.begin(), out.size()));
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_efficient_weights(const Rcpp::NumericVector& z,
                                          const Rcpp::NumericVector& gamma) {
  return qdar::r_vector(
      qdar::efficient_weights(qdar::matrix_view(z), qdar::vector_view(gamma)));
}

// The least and the greatest step from one value to the next, in one pass and
// without a copy. Both are NaN if a value is missing.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_step_range(const Rcpp::NumericVector& x) {
  const auto values = qdar::vector_view(x);
  double least = R_PosInf;
  double greatest = R_NegInf;
  for (qdar::Index t = 0; t < values.size(); ++t) {
    if (std::isnan(values[t])) return {R_NaN, R_NaN};
    if (t == 0) continue;
    least = std::min(least, values[t] - values[t - 1]);
    greatest = std::max(greatest, values[t] - values[t - 1]);
  }
  return {least, greatest};
}
