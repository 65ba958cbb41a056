// Builds X and Z from the data, for fitting, forecasting and simulation alike.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace qdar {

enum class Transform { kIdentity, kSquare, kNegativeSquare, kConstant };

// One column of X or Z: the mean of a transformed column of the data over the
// lags first_lag to last_lag. Lags start at 1, so no term can look ahead.
struct Term {
  Index column;
  Transform transform;
  Index first_lag;
  Index last_lag;
};

struct Terms {
  std::vector<Term> location;
  std::vector<Term> scale;
};

struct Design {
  Matrix location;  // X
  Matrix scale;     // Z
};

// The number of leading observations that serve only as lags.
Index memory(const Terms& terms);

// The term for the observation that `present` points to, within the term's own
// column. Only the values before `present` are read.
double term_value(const Term& term, const double* present);

// Fills `out` with the terms for the times first, first + 1, ... (from 0). The
// last of them may be data.rows(), the time of the next observation.
void fill_design(const MatrixView& data, const std::vector<Term>& terms,
                 Index first, Eigen::Ref<Matrix> out);

Design build_design(const MatrixView& data, const Terms& terms, Index first,
                    Index rows);

}  // namespace qdar
