// Reads the terms of a specification.
#pragma once

#include "bindings.h"
#include "core/model/design.h"

namespace qdar {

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

}  // namespace qdar
