// One series of a market: its quotes, the rows that lack one, and the size of
// its moves. No result for a row depends on a later row, unless it says so.
#pragma once

#include <cmath>
#include <vector>

#include "core/support/types.h"

namespace qdar {

// A price or an exchange rate moves by returns, and a level by differences.
struct Quotes {
  const double* values;
  Index rows;
  bool is_level;
  // Null, or the columns of its tabulate_quotes(). They only save time.
  const double* carried = nullptr;
  const double* moves = nullptr;
  const double* sizes = nullptr;

  // From one carried quote to a later one; 0 before the first.
  [[nodiscard]] double move(double before, double after) const {
    if (std::isnan(before)) return 0;
    return is_level ? after - before : after / before - 1;
  }

  [[nodiscard]] bool has(Index row) const {
    return values[row] > (is_level ? -HUGE_VAL : 0) && values[row] < HUGE_VAL;
  }
};

// The last quote up to each row; NaN before the first.
void carry_quotes(const Quotes& quotes, Vector& out);

// The rows `from` to `to`, both included.
struct Gap {
  Index from;
  Index to;
};

// The rows after the first quote that bring no new one. A repeated quote is not
// new at a weekend, nor in a run that is too long to be chance. The start of
// such a run is known to be stale only in `hindsight`.
std::vector<Gap> find_gaps(const Quotes& quotes, const int* is_weekend,
                           bool hindsight);

// The usual size of a move, as known at each of the increasing `rows`. That of
// a price is a fraction of it.
Vector move_sizes(const Quotes& quotes, const std::vector<Index>& rows);

// For a series that is read again and again: on each row, its value, its
// carried quote, its move from the row before, and the usual size of its moves.
Matrix tabulate_quotes(const Quotes& quotes);

// A row is -1 where there is none.
struct QuoteSummary {
  Index first = -1;    // the first row with a quote
  Index invalid = -1;  // the first value that is neither missing nor a quote
  Index largest = -1;  // the row of the largest move
  double size = 0;     // of that move; for a price, as a log return
  double usual = 0;    // the mean size of the other moves
  bool repeats_or_lacks = false;  // if not, it has no gaps
};

QuoteSummary summarise_quotes(const Quotes& quotes);

}  // namespace qdar
