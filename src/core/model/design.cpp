#include "core/model/design.h"

#include <algorithm>
#include <stdexcept>

namespace qdar {
namespace {

inline double transformed(Transform transform, double value) {
  switch (transform) {
    case Transform::kIdentity:
      return value;
    case Transform::kSquare:
      return value * value;
    case Transform::kNegativeSquare:
      return value < 0 ? value * value : 0;
    default:
      return 1;
  }
}

// Each window is a suffix of one block plus a prefix of the next. Unlike a
// running sum this never subtracts, so an outlier leaves no rounding behind.
void fill_window(const Term& term, const double* present, Index rows,
                 double* out) {
  const Index width = term.last_lag - term.first_lag + 1;
  const double* oldest = present - term.last_lag;
  for (Index block = 0; block < rows; block += width) {
    const Index count = std::min(width, rows - block);
    double sum = 0;
    for (Index i = width - 1; i >= 0; --i) {
      sum += transformed(term.transform, oldest[block + i]);
      if (i < count) out[block + i] = sum;
    }
    sum = 0;
    for (Index i = 0; i < count; ++i) {
      if (i > 0) {
        sum += transformed(term.transform, oldest[block + width + i - 1]);
      }
      out[block + i] = (out[block + i] + sum) / static_cast<double>(width);
    }
  }
}

}  // namespace

Index memory(const Terms& terms) {
  Index longest = 0;
  for (const auto* part : {&terms.location, &terms.scale}) {
    for (const Term& term : *part) longest = std::max(longest, term.last_lag);
  }
  return longest;
}

double term_value(const Term& term, const double* present) {
  if (term.transform == Transform::kConstant) return 1;
  double sum = 0;
  for (Index lag = term.first_lag; lag <= term.last_lag; ++lag) {
    sum += transformed(term.transform, *(present - lag));
  }
  return sum / static_cast<double>(term.last_lag - term.first_lag + 1);
}

void fill_design(const MatrixView& data, const std::vector<Term>& terms,
                 Index first, Eigen::Ref<Matrix> out) {
  const Index rows = out.rows();
  for (Index j = 0; j < out.cols(); ++j) {
    const Term& term = terms[j];
    if (term.transform == Transform::kConstant) {
      out.col(j).setOnes();
      continue;
    }
    if (term.column < 0 || term.column >= data.cols() || term.first_lag < 1 ||
        term.first_lag > term.last_lag || term.last_lag > first ||
        first + rows > data.rows() + 1) {
      throw std::invalid_argument("A model term reaches outside the data.");
    }
    const double* present = data.col(term.column).data() + first;
    const Eigen::Map<const Vector> lagged(present - term.first_lag, rows);
    if (term.first_lag == term.last_lag &&
        term.transform == Transform::kIdentity) {
      out.col(j) = lagged;
    } else if (term.first_lag == term.last_lag &&
               term.transform == Transform::kSquare) {
      out.col(j) = lagged.cwiseAbs2();
    } else {
      fill_window(term, present, rows, out.col(j).data());
    }
  }
}

Design build_design(const MatrixView& data, const Terms& terms, Index first,
                    Index rows) {
  Design design{Matrix(rows, terms.location.size()),
                Matrix(rows, terms.scale.size())};
  fill_design(data, terms.location, first, design.location);
  fill_design(data, terms.scale, first, design.scale);
  return design;
}

}  // namespace qdar
