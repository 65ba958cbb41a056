// What one unit of exposure to a market earns from one row to another.
#pragma once

#include <optional>
#include <vector>

#include "core/market/series.h"
#include "core/support/types.h"

namespace qdar {

// A share has both series, and is funded; cash has only a rate; a future has
// both, but only its profit is in the foreign currency.
struct Asset {
  std::optional<Quotes> series;
  std::optional<Quotes> rate;
  bool is_funded = true;
};

// Earns over the periods from each of the rows `from` to that in `to`. A series
// does not move before its first quote.
class ProfitMeter {
 public:
  ProfitMeter(std::vector<Index> from, std::vector<Index> to);

  // Adds the profit of `exposure` in each period to `out`.
  void add(const Asset& asset, double exposure, double* out);

 private:
  void measure(Quotes quotes, Vector& moves);
  void add_tabulated(const Quotes& quotes, double exposure, double* out) const;

  std::vector<Index> from_;
  std::vector<Index> to_;
  // The periods that span more than a row, or do not follow the one before.
  std::vector<Index> breaks_;
  Vector carried_;
  Vector own_moves_;
  Vector rate_moves_;
  const double* measured_rate_ = nullptr;
};

}  // namespace qdar
