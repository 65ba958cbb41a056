// Builds X and Z from the data, for fitting, forecasting and simulation alike.
#pragma once

#include <vector>

#include "core/model/term.h"
#include "core/support/types.h"

namespace qdar {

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

// Fills `out` with the terms for the times first, first + 1, ... (from 0). The
// last of them may be data.rows(), the time of the next observation.
void fill_design(const MatrixView& data, const std::vector<Term>& terms,
                 Index first, Eigen::Ref<Matrix> out);

Design build_design(const MatrixView& data, const Terms& terms, Index first,
                    Index rows);

// A state for each term, those of the location first. A path that goes on from
// `time` copies them, and calls Term::step() once for each term and time.
std::vector<TermState> states_before(const MatrixView& data, const Terms& terms,
                                     Index time);

}  // namespace qdar
