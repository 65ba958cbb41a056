#include "core/model/design.h"

#include <algorithm>
#include <stdexcept>

namespace qdar {
namespace {

// The term's column of the data, which must cover the times first to last.
const double* own_values(const MatrixView& data, const Term& term, Index first,
                         Index last) {
  if (term.column < 0 || term.column >= data.cols() || term.memory > first ||
      last > data.rows()) {
    throw std::invalid_argument("A model term reaches outside the data.");
  }
  return data.col(term.column).data();
}

}  // namespace

Index memory(const Terms& terms) {
  Index longest = 0;
  for (const auto* part : {&terms.location, &terms.scale}) {
    for (const Term& term : *part) longest = std::max(longest, term.memory);
  }
  return longest;
}

void fill_design(const MatrixView& data, const std::vector<Term>& terms,
                 Index first, Eigen::Ref<Matrix> out) {
  for (Index j = 0; j < out.cols(); ++j) {
    const Term& term = terms[j];
    term.kind->fill(term, own_values(data, term, first, first + out.rows() - 1),
                    first, out.rows(), out.col(j).data());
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

std::vector<TermState> states_before(const MatrixView& data, const Terms& terms,
                                     Index time) {
  std::vector<TermState> states;
  for (const auto* part : {&terms.location, &terms.scale}) {
    for (const Term& term : *part) {
      states.push_back(
          state_before(term, own_values(data, term, time, time), time));
    }
  }
  return states;
}

}  // namespace qdar
