// Conversions between R's objects and the core's, shared by the bindings.
#pragma once

#include <Rcpp/Lightest>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <vector>

#include "core/support/large_pages.h"
#include "core/support/runner.h"
#include "core/support/sampling.h"
#include "core/support/types.h"

namespace qdar {

inline Eigen::Map<const Vector> vector_view(const Rcpp::NumericVector& values) {
  return {REAL(values), values.size()};
}

// A plain vector is seen as one column.
inline Eigen::Map<const Matrix> matrix_view(const Rcpp::NumericVector& values) {
  return {REAL(values), Rf_nrows(values), Rf_ncols(values)};
}

// Lets the core write into a matrix that R owns.
inline Eigen::Map<Matrix> writable(Rcpp::NumericMatrix& values) {
  return {REAL(values), values.nrow(), values.ncol()};
}

// An R vector or matrix of these dimensions, left unset for the core to fill.
template <class Array, class... Sizes>
Array uninitialised(Sizes... sizes) {
  Array values = Rcpp::no_init(static_cast<int>(sizes)...);
  prefer_large_pages(values.begin(), values.size());
  return values;
}

inline Rcpp::NumericVector r_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

// Rows of the core as R counts them, from 1.
inline Rcpp::IntegerVector r_positions(const std::vector<Index>& rows) {
  Rcpp::IntegerVector positions(rows.begin(), rows.end());
  for (int& position : positions) ++position;
  return positions;
}

inline Rcpp::NumericMatrix r_matrix(const Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()),
          values.data()};
}

inline Rcpp::NumericMatrix with_na(const Matrix& values) {
  Rcpp::NumericMatrix out = r_matrix(values);
  std::replace_if(
      out.begin(), out.end(), [](double value) { return std::isnan(value); },
      NA_REAL);
  return out;
}

// R draws the seed as a whole number in a double, so that set.seed() rules.
inline std::uint64_t as_seed(double seed) {
  return static_cast<std::uint64_t>(seed);
}

// `sampling` is the list of new_sampling() in R.
inline Sampling as_sampling(const Rcpp::List& sampling) {
  return {as_seed(sampling["seed"]), vector_view(sampling["shifts"]),
          vector_view(sampling["spreads"])};
}

// Lets R see Ctrl-C and its time limits. Whatever R then signals unwinds the
// C++ stack and goes on as what it was: Rcpp::checkUserInterrupt() would turn
// the error of setTimeLimit() into an interrupt, which try() does not catch.
inline void poll_r() {
  Rcpp::unwindProtect(
      [](void*) {
        R_CheckUserInterrupt();
        return R_NilValue;
      },
      nullptr);
}

// A runner that Ctrl-C stops.
inline Runner interruptible(int threads) { return Runner(threads, poll_r); }

// The same, which also tells `done` to `progress`, unless that is NULL.
inline Runner interruptible(int threads, SEXP progress,
                            const std::atomic<Index>& done) {
  return Runner(threads, [progress, &done] {
    poll_r();
    if (progress != R_NilValue) {
      const Rcpp::Function report(progress);
      report(static_cast<double>(done));
    }
  });
}

}  // namespace qdar
