// One column of X or Z. Its kinds are defined in term.cpp.
#pragma once

#include <string>

#include "core/support/types.h"

namespace qdar {

// Which observations count; the others count as 0.
enum class Side { kAll, kFalls, kRises };

// What a term remembers of the observations that it has taken in.
struct TermState {
  double sum = 0;
  double weight = 0;
};

struct Term;

struct TermKind {
  const char* name;
  // How many observations a step looks back on.
  Index (*reach)(const Term& term);
  // Takes in the observation before `present`, and gives the term for the one
  // at `present`. Nothing from `present` on is read, so no term can look ahead.
  double (*step)(const Term& term, TermState& state, const double* present);
  // Writes the term for `rows` times from `first` on, in O(first + rows).
  void (*fill)(const Term& term, const double* values, Index first, Index rows,
               double* out);
  bool has_state;
};

struct Term {
  const TermKind* kind;
  Index column;      // of the data
  double parameter;  // a lag, a width or a decay
  Side side = Side::kAll;
  int power = 2;         // of |value| in a mean; 0 takes the values as they are
  Index memory = 0;      // the leading observations that serve only as its past
  bool is_size = false;  // is a mean in the units of y, and not of y^2?

  double step(TermState& state, const double* present) const {
    return kind->step(*this, state, present);
  }
};

// `kind` is a name in term.cpp. The memory is at least the kind's reach.
Term make_term(const std::string& kind, Index column = 0, double parameter = 0,
               Side side = Side::kAll, int power = 2, Index memory = 0);

// The state from which a step gives the term for `time`. `values` is the term's
// own column, from its first observation on.
TermState state_before(const Term& term, const double* values, Index time);

// Does the term mix several observations? If not, it reads the lag `memory`.
bool is_average(const Term& term);

bool is_constant(const Term& term);

}  // namespace qdar
