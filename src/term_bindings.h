// Reads the terms of a specification.
#pragma once

#include <string>

#include "bindings.h"
#include "core/model/design.h"

namespace qdar {

inline Side as_side(const std::string& of) {
  if (of == "falls") return Side::kFalls;
  return of == "rises" ? Side::kRises : Side::kAll;
}

// `table` is the data frame of new_terms() in R. An estimated decay has a row
// there, but no column in the design.
inline Terms as_terms(const Rcpp::List& table) {
  const Rcpp::CharacterVector kind = table["kind"];
  const Rcpp::CharacterVector part = table["part"];
  const Rcpp::CharacterVector of = table["of"];
  const Rcpp::IntegerVector column = table["column"];
  const Rcpp::IntegerVector power = table["power"];
  const Rcpp::IntegerVector memory = table["memory"];
  const Rcpp::NumericVector parameter = table["parameter"];
  Terms terms;
  for (R_xlen_t i = 0; i < kind.size(); ++i) {
    const std::string where(part[i]);
    if (where == "decay") continue;
    const std::string name(kind[i]);
    Term term = make_term(name, column[i] - 1, parameter[i],
                          as_side(std::string(of[i])), power[i], memory[i]);
    const bool outside = where == "location";
    term.is_size = outside && power[i] > 0 && (name == "sma" || name == "ewma");
    (outside ? terms.location : terms.scale).push_back(term);
  }
  return terms;
}

}  // namespace qdar
