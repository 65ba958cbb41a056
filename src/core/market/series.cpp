#include "core/market/series.h"

#include <algorithm>
#include <numeric>

namespace qdar {
namespace {

// Repeats on weekdays are stale once there are this many in a row, as between
// weekly marks. Fewer are enough if they are this unlikely, given how often the
// series has repeated itself before.
constexpr Index kStaleRepeats = 4;
constexpr double kRepeatChance = 1e-5;

// A move counts whole if it spans up to this many rows, and beyond that in
// part. Else a small asset that is marked each quarter would outweigh the rest.
constexpr double kLongestSpan = 10;

// That of a price is at most 1, so that one faulty quote adds little to a mean.
double move_size(const Quotes& quotes, double before, double after) {
  const double size = std::abs(after - before);
  return quotes.is_level ? size : size / std::max(before, after);
}

// Tells, one repeat after another, whether a series has stopped.
class RepeatCounter {
 public:
  void count_move() {
    // A series that stood still just before its last move is marked seldom.
    seldom_ = stale_;
    stale_ = false;
    repeats_ += run_;
    quotes_ += run_ + 1;
    run_ = 0;
  }

  bool count_repeat() {
    ++run_;
    const double chance =
        static_cast<double>(repeats_ + 1) / static_cast<double>(quotes_ + 2);
    stale_ = seldom_ || run_ >= kStaleRepeats ||
             std::pow(chance, static_cast<double>(run_)) < kRepeatChance;
    return stale_;
  }

 private:
  Index quotes_ = 0;
  Index repeats_ = 0;
  Index run_ = 0;
  bool stale_ = false;
  bool seldom_ = false;
};

// Adds the rows `from` to `to`, and joins them with the gaps that they touch.
void add_gap(std::vector<Gap>& gaps, Index from, Index to) {
  while (!gaps.empty() && gaps.back().to + 1 >= from) {
    from = std::min(from, gaps.back().from);
    gaps.pop_back();
  }
  gaps.push_back({from, to});
}

}  // namespace

void carry_quotes(const Quotes& quotes, Vector& out) {
  out.resize(quotes.rows);
  double last = NAN;
  for (Index row = 0; row < quotes.rows; ++row) {
    if (quotes.has(row)) last = quotes.values[row];
    out[row] = last;
  }
}

std::vector<Gap> find_gaps(const Quotes& quotes, const int* is_weekend,
                           bool hindsight) {
  std::vector<Gap> gaps;
  RepeatCounter counter;
  Index moved = 0;
  while (moved < quotes.rows && !quotes.has(moved)) ++moved;
  for (Index row = moved + 1; row < quotes.rows; ++row) {
    const bool quoted = quotes.has(row);
    if (quoted && quotes.values[row] != quotes.values[moved]) {
      counter.count_move();
      moved = row;
    } else if (!quoted || is_weekend[row] != 0) {
      add_gap(gaps, row, row);
    } else if (counter.count_repeat()) {
      add_gap(gaps, hindsight ? moved + 1 : row, row);
    }
  }
  return gaps;
}

Vector move_sizes(const Quotes& quotes, const std::vector<Index>& rows) {
  Vector sizes(rows.size());
  if (quotes.sizes != nullptr) {
    for (Index k = 0; k < sizes.size(); ++k) sizes[k] = quotes.sizes[rows[k]];
    return sizes;
  }
  double last = NAN;
  double sum = 0;
  double moves = 0;
  double listed = 0;
  Index row = 0;
  for (Index k = 0; k < sizes.size(); ++k) {
    for (; row <= rows[k]; ++row) {
      const double value = quotes.has(row) ? quotes.values[row] : last;
      if (!std::isnan(last)) {
        sum += move_size(quotes, last, value);
        moves += value != last ? 1 : 0;
        listed += 1;
      }
      last = value;
    }
    sizes[k] = moves > 0 ? sum / std::max(moves, listed / kLongestSpan) : 0;
  }
  return sizes;
}

Matrix tabulate_quotes(const Quotes& quotes) {
  std::vector<Index> rows(quotes.rows);
  std::iota(rows.begin(), rows.end(), 0);
  Vector carried;
  carry_quotes(quotes, carried);
  Matrix table = Matrix::Zero(quotes.rows, 4);
  table.col(0) = Eigen::Map<const Vector>(quotes.values, quotes.rows);
  table.col(1) = carried;
  for (Index row = 1; row < quotes.rows; ++row) {
    table(row, 2) = quotes.move(carried[row - 1], carried[row]);
  }
  table.col(3) = move_sizes(quotes, rows);
  return table;
}

QuoteSummary summarise_quotes(const Quotes& quotes) {
  QuoteSummary out;
  double last = NAN;
  double sum = 0;
  double moves = 0;
  for (Index row = 0; row < quotes.rows; ++row) {
    const double value = quotes.values[row];
    if (!quotes.has(row)) {
      if (out.invalid < 0 && !std::isnan(value)) out.invalid = row;
      out.repeats_or_lacks = out.repeats_or_lacks || out.first >= 0;
      continue;
    }
    if (out.first < 0) {
      out.first = row;
    } else if (value == last) {
      out.repeats_or_lacks = true;
    } else {
      const double size = move_size(quotes, last, value);
      if (size > out.size) {
        out.size = size;
        out.largest = row;
      }
      sum += size;
      moves += 1;
    }
    last = value;
  }
  if (moves > 1) out.usual = (sum - out.size) / (moves - 1);
  if (!quotes.is_level) out.size = -std::log1p(-out.size);
  return out;
}

}  // namespace qdar
