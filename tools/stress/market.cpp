// The market of a book: the gaps in a series' quotes, and what it earns.
#include <cmath>
#include <numeric>

#include "core/market/fill.h"
#include "core/market/profit.h"
#include "core/market/series.h"
#include "stress.h"

namespace stress {
namespace {

// Gaps are in order and apart, after the first quote, and hold every later row
// that has none.
bool has_sound_gaps(const qdar::Quotes& quotes, Index first, bool hindsight) {
  std::vector<int> is_weekend(quotes.rows);
  for (Index row = 0; row < quotes.rows; ++row) {
    is_weekend[row] = static_cast<int>(row % 7 > 4);
  }
  Index row = first < 0 ? quotes.rows : first;
  for (const qdar::Gap& gap :
       qdar::find_gaps(quotes, is_weekend.data(), hindsight)) {
    if (gap.from <= row || gap.to < gap.from || gap.to >= quotes.rows) {
      return false;
    }
    while (row < gap.from && quotes.has(row)) ++row;
    if (row < gap.from) return false;
    row = gap.to + 1;
  }
  while (row < quotes.rows && quotes.has(row)) ++row;
  return row == quotes.rows;
}

}  // namespace

Outcome try_market(const Case& one, Random& random, qdar::Runner& /*runner*/) {
  // Read as prices, the values that are not positive are missing too.
  Vector values = one.data.col(0) / one.unit;
  const double missing = 0.5 * static_cast<double>(below(random, 3));
  for (Index row = 0; row < values.size(); ++row) {
    if (random.uniform() < missing * missing) values[row] = NAN;
  }
  const Index rows = values.size();
  const qdar::Quotes quotes{values.data(), rows, random.uniform() < 0.5};
  const Vector rates = Vector::LinSpaced(rows, 1, 2);
  const Index first = qdar::summarise_quotes(quotes).first;

  std::vector<Index> from(rows - 1);
  std::vector<Index> to(rows - 1);
  std::iota(from.begin(), from.end(), 0);
  std::iota(to.begin(), to.end(), 1);
  qdar::ProfitMeter meter(from, to);
  Vector profits = Vector::Zero(rows - 1);
  meter.add(
      {quotes, qdar::Quotes{rates.data(), rows, false}, random.uniform() < 0.5},
      2, profits.data());
  const Vector sizes = qdar::move_sizes(quotes, to);

  // The table gives the same, also over periods that skip rows.
  const qdar::Matrix table = qdar::tabulate_quotes(quotes);
  const qdar::Quotes tabled{values.data(), rows,         quotes.is_level,
                            &table(0, 1),  &table(0, 2), &table(0, 3)};
  std::vector<Index> closes{0};
  for (const Index row : to) {
    if (random.uniform() < 0.8) closes.push_back(row);
  }
  qdar::ProfitMeter skipping({closes.begin(), closes.end() - 1},
                             {closes.begin() + 1, closes.end()});
  Vector gaps = Vector::Zero(static_cast<Index>(closes.size()) - 1);
  skipping.add({quotes, {}, true}, 1, gaps.data());
  skipping.add({tabled, {}, true}, -1, gaps.data());

  // The profits are filled from the sizes, themselves and the rates.
  qdar::Matrix older(rows - 1, 3);
  older << sizes, profits, rates.tail(rows - 1);
  const qdar::FillRegression fill = qdar::shrunk_regression(
      profits, older, below(random, 4), qdar::peer_prior(older, std::nullopt));
  const Vector noise = qdar::recycled_residuals(fill.residuals, rates, sizes);

  Outcome outcome;
  outcome.losses = {profits.cwiseAbs().mean(), sizes.mean()};
  outcome.sound = profits.allFinite() && sizes.allFinite() &&
                  sizes.minCoeff() >= 0 && gaps.isZero(0) &&
                  fill.slopes.allFinite() && noise.allFinite() &&
                  qdar::move_sizes(tabled, to) == sizes &&
                  has_sound_gaps(quotes, first, true) &&
                  has_sound_gaps(quotes, first, false);
  return outcome;
}

}  // namespace stress
