// Conversions between R's objects and the core's, shared by the bindings.
#pragma once

#include <Rcpp/Lightest>
#include <algorithm>
#include <cstdint>

#include "core/design.h"
#include "core/runner.h"
#include "core/types.h"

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

inline Rcpp::NumericVector r_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

inline Rcpp::NumericMatrix r_matrix(const Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()),
          values.data()};
}

// One term a row: part (1 location, 2 scale), column of the data, transform
// (1 identity, 2 square, 3 negative square, 4 constant), first and last lag.
inline Terms as_terms(const Rcpp::IntegerMatrix& table) {
  Terms terms;
  for (int i = 0; i < table.nrow(); ++i) {
    (table(i, 0) == 1 ? terms.location : terms.scale)
        .push_back({table(i, 1) - 1, static_cast<Transform>(table(i, 2) - 1),
                    table(i, 3), table(i, 4)});
  }
  return terms;
}

// R draws the seed as a whole number in a double, so that set.seed() rules.
inline std::uint64_t as_seed(double seed) {
  return static_cast<std::uint64_t>(seed);
}

// A runner that Ctrl-C stops.
inline Runner interruptible(int threads) {
  return Runner(threads, [] { Rcpp::checkUserInterrupt(); });
}

}  // namespace qdar
