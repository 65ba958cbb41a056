// The settings of qdar_control(), for the bindings that run the solver.
#pragma once

#include "bindings.h"
#include "core/solver/solver.h"

namespace qdar {

inline Control as_control(const Rcpp::List& control) {
  return {Rcpp::as<double>(control["effort"]),
          Rcpp::as<double>(control["tolerance"]),
          Rcpp::as<int>(control["max_iterations"])};
}

inline int threads(const Rcpp::List& control) {
  return Rcpp::as<int>(control["threads"]);
}

}  // namespace qdar
