#include "core/market/profit.h"

#include <utility>

namespace qdar {

ProfitMeter::ProfitMeter(std::vector<Index> from, std::vector<Index> to)
    : from_(std::move(from)),
      to_(std::move(to)),
      own_moves_(from_.size()),
      rate_moves_(from_.size()) {
  for (Index t = 0; t < own_moves_.size(); ++t) {
    if (t == 0 || from_[t] != to_[t - 1] || to_[t] != from_[t] + 1) {
      breaks_.push_back(t);
    }
  }
}

void ProfitMeter::add_tabulated(const Quotes& quotes, double exposure,
                                double* out) const {
  Index end = own_moves_.size();
  for (auto at = breaks_.rbegin(); at != breaks_.rend(); ++at) {
    const Index t = *at;
    out[t] += exposure *
              quotes.move(quotes.carried[from_[t]], quotes.carried[to_[t]]);
    Eigen::Map<Vector>(out + t + 1, end - t - 1) +=
        exposure *
        Eigen::Map<const Vector>(quotes.moves + to_[t] + 1, end - t - 1);
    end = t;
  }
}

void ProfitMeter::measure(Quotes quotes, Vector& moves) {
  if (quotes.moves != nullptr) {
    moves.setZero();
    return add_tabulated(quotes, 1, moves.data());
  }
  // Most series lack no quote, and so need none carried.
  Index t = 0;
  for (; t < moves.size() && quotes.has(from_[t]) && quotes.has(to_[t]); ++t) {
    moves[t] = quotes.move(quotes.values[from_[t]], quotes.values[to_[t]]);
  }
  if (t < moves.size()) carry_quotes(quotes, carried_);
  for (; t < moves.size(); ++t) {
    moves[t] = quotes.move(carried_[from_[t]], carried_[to_[t]]);
  }
}

void ProfitMeter::add(const Asset& asset, double exposure, double* out) {
  if (asset.series && asset.series->moves != nullptr && !asset.rate) {
    return add_tabulated(*asset.series, exposure, out);
  }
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
  Eigen::Map<Vector>(out, own_moves_.size()) += exposure * own_moves_;
}

}  // namespace qdar
