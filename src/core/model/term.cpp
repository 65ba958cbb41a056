// The kinds of term. R/spec-terms.R holds their checks and labels.
#include "core/model/term.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

// |value|^power, or 0 on the other side.
inline double size_of(const Term& term, double value) {
  // Without a branch on the sign of a return, which cannot be predicted.
  if (term.side == Side::kFalls) value = 0.5 * value - 0.5 * std::abs(value);
  if (term.side == Side::kRises) value = 0.5 * value + 0.5 * std::abs(value);
  if (term.power == 0) return value;
  return term.power == 1 ? std::abs(value) : value * value;
}

// Under the root a mean has the units of y^2, and outside it those of y.
inline double in_units(const Term& term, double mean_size) {
  if (term.is_size) return term.power == 1 ? mean_size : std::sqrt(mean_size);
  return term.power == 1 ? mean_size * mean_size : mean_size;
}

Index no_lag(const Term& /*term*/) { return 0; }
Index one_lag(const Term& /*term*/) { return 1; }
Index own_lags(const Term& term) { return static_cast<Index>(term.parameter); }

// The column of any kind whose step takes constant time.
template <double (*step)(const Term&, TermState&, const double*)>
void fill_by_steps(const Term& term, const double* values, Index first,
                   Index rows, double* out) {
  // A copy, which the compiler knows that writing to `out` cannot change.
  const Term own = term;
  TermState state = state_before(term, values, first);
  for (Index t = 0; t < rows; ++t) {
    out[t] = step(own, state, values + first + t);
  }
}

double constant_step(const Term& /*term*/, TermState& /*state*/,
                     const double* /*present*/) {
  return 1;
}

double lag_step(const Term& term, TermState& /*state*/, const double* present) {
  return *(present - own_lags(term));
}

double square_step(const Term& term, TermState& state, const double* present) {
  const double value = lag_step(term, state, present);
  return value * value;
}

double sma_step(const Term& term, TermState& /*state*/, const double* present) {
  double sum = 0;
  for (Index lag = 1; lag <= own_lags(term); ++lag) {
    sum += size_of(term, *(present - lag));
  }
  return in_units(term, sum / term.parameter);
}

// Each window is a suffix of one block plus a prefix of the next. Unlike a
// running sum this never subtracts, so an outlier leaves no rounding behind.
void fill_sma(const Term& term, const double* values, Index first, Index rows,
              double* out) {
  const Index width = own_lags(term);
  const double* oldest = values + first - width;
  for (Index block = 0; block < rows; block += width) {
    const Index count = std::min(width, rows - block);
    double sum = 0;
    for (Index i = width - 1; i >= 0; --i) {
      sum += size_of(term, oldest[block + i]);
      if (i < count) out[block + i] = sum;
    }
    sum = 0;
    for (Index i = 0; i < count; ++i) {
      if (i > 0) sum += size_of(term, oldest[block + width + i - 1]);
      out[block + i] = in_units(term, (out[block + i] + sum) / term.parameter);
    }
  }
}

// Dividing by the weight so far needs no start-up value, and a decay of 1 gives
// the mean of all the past.
double ewma_step(const Term& term, TermState& state, const double* present) {
  state.sum = term.parameter * state.sum + size_of(term, *(present - 1));
  state.weight = term.parameter * state.weight + 1;
  return in_units(term, state.sum / state.weight);
}

constexpr std::array kKinds{
    TermKind{"constant", no_lag, constant_step, fill_by_steps<constant_step>,
             false},
    TermKind{"lag", own_lags, lag_step, fill_by_steps<lag_step>, false},
    TermKind{"square", own_lags, square_step, fill_by_steps<square_step>,
             false},
    TermKind{"sma", own_lags, sma_step, fill_sma, false},
    TermKind{"ewma", one_lag, ewma_step, fill_by_steps<ewma_step>, true},
};

}  // namespace

Term make_term(const std::string& kind, Index column, double parameter,
               Side side, int power, Index memory) {
  for (const TermKind& known : kKinds) {
    if (kind != known.name) continue;
    Term term{&known, column, parameter, side, power, memory};
    if (!is_constant(term) && known.reach(term) < 1) {
      throw std::invalid_argument("A term must look back.");
    }
    term.memory = std::max(memory, known.reach(term));
    return term;
  }
  throw std::invalid_argument("There is no kind of term called " + kind + ".");
}

TermState state_before(const Term& term, const double* values, Index time) {
  TermState state;
  if (!term.kind->has_state) return state;
  for (Index t = term.kind->reach(term); t < time; ++t) {
    term.step(state, values + t);
  }
  return state;
}

bool is_average(const Term& term) {
  if (term.kind->step == lag_step || term.kind->step == square_step) {
    return false;
  }
  return term.kind->has_state || term.memory > 1;
}

bool is_constant(const Term& term) { return term.kind->step == constant_step; }

}  // namespace qdar
