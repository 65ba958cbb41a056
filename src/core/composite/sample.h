// Which observations of a series tell of its risk today, and which of its moves
// raise that risk.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace qdar {

// The rows from the first that is not 0 on, without the halts: runs of one
// value that are too long to be chance. Only the rows up to the end of a run
// decide whether it is one.
std::vector<Index> trading_rows(const VectorView& y);

struct Halt {
  Index begin;
  Index length;
};

// The runs of rows that trading_rows() leaves out after its first row.
std::vector<Halt> find_halts(const VectorView& y);

// The trading rows that follow the last change of regime, as when a peg begins
// or ends. A change counts once `least` rows follow it.
std::vector<Index> current_rows(const VectorView& y, Index least);

// In standard errors, how much more the sizes outrun their recent mean after
// the series has gone down than after it has gone up.
double falls_evidence(const VectorView& y);

}  // namespace qdar
