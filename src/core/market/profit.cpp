#include "core/market/profit.h"

#include <cmath>
#include <utility>

namespace qdar {

ProfitMeter::ProfitMeter(std::vector<Index> from, std::vector<Index> to)
    : from_(std::move(from)),
      to_(std::move(to)),
      own_moves_(from_.size()),
      rate_moves_(from_.size()) {}

void ProfitMeter::measure(Quotes quotes, Vector& moves) {
  const auto move = [is_level = quotes.is_level](double before, double after) {
    return is_level ? after - before : after / before - 1;
  };
  // Most series lack no quote, and so need none carried.
  Index t = 0;
  for (; t < moves.size() && quotes.has(from_[t]) && quotes.has(to_[t]); ++t) {
    moves[t] = move(quotes.values[from_[t]], quotes.values[to_[t]]);
  }
  if (t < moves.size()) carry_quotes(quotes, carried_);
  for (; t < moves.size(); ++t) {
    const double known = move(carried_[from_[t]], carried_[to_[t]]);
    moves[t] = std::isnan(known) ? 0 : known;
  }
}

void ProfitMeter::add(const Asset& asset, double exposure, double* out) {
  if (asset.series) {
    measure(*asset.series, own_moves_);
  } else {
    own_moves_.setZero();
  }
  if (asset.rate) {
    if (measured_rate_ != asset.rate->values) measure(*asset.rate, rate_moves_);
    measured_rate_ = asset.rate->values;
    const double principal = asset.is_funded ? 1 : 0;
    for (Index t = 0; t < own_moves_.size(); ++t) {
      own_moves_[t] += (principal + own_moves_[t]) * rate_moves_[t];
    }
  }
  for (Index t = 0; t < own_moves_.size(); ++t) {
    out[t] += exposure * own_moves_[t];
  }
}

}  // namespace qdar
