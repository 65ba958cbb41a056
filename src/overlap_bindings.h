// Reads how the responses of a problem overlap.
#pragma once

#include "bindings.h"
#include "core/inference/scores.h"

namespace qdar {

// `overlap` is NULL, or a list of the `horizon` and the `shocks`.
inline Overlap as_overlap(SEXP overlap) {
  if (overlap == R_NilValue) return {1, {}};
  const Rcpp::List given(overlap);
  return {Rcpp::as<int>(given["horizon"]), vector_view(given["shocks"])};
}

}  // namespace qdar
