#include "core/composite/known_days.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

// The constants were chosen on what inst/bench/known-days.R marks "choice".
constexpr int kRounds = 3;
// The recent size: its decay, the part that the long-run size has in it, and
// the rows whose mean starts both.
constexpr double kRecentDecay = 0.95;
constexpr double kLongRunPart = 0.15;
constexpr Index kStartRows = 10;
// A day of a kind counts this much less with each other one that lies between,
// since habits of trading change.
constexpr double kKindDecay = 0.99;
// The variance of a size over its mean, and the most that one counts for. A
// quiet kind has the limit of an ordinary day, as its few moves are all it has.
constexpr double kSizeVariance = 0.9;
constexpr double kLargestResidual = 8;
// The news of an event hardly depends on how calm the market is. So its factor
// grows with this power of the calm, as far as the news fills its day.
constexpr double kNewsPower = 0.6;
// Events seldom calm a market, so that takes twice the standard errors.
constexpr double kNarrowingDoubt = 4;
// Whether these rows have an event depends on the dates before the first.
constexpr Index kUnplacedRows = 2;
// Below the first of these factors a time begins to be quiet, and at the second
// it is wholly so. With this share of zeros at quiet times, the market is shut.
constexpr double kQuietFrom = 0.5;
constexpr double kQuietAt = 0.25;
constexpr double kShutZeros = 0.25;
constexpr double kGoldenRatio = 0.6180339887498949;

// A mean whose older values count less.
struct FadingMean {
  double sum = 0;
  double weight = 0;

  void add(double value, double part, double decay) {
    const double kept = 1 - part * (1 - decay);
    sum = kept * sum + part * value;
    weight = kept * weight + part;
  }
  [[nodiscard]] double mean() const { return weight > 0 ? sum / weight : 0; }
};

double event_factor(double effect, double calm) {
  if (effect <= 1) return effect;
  return effect * std::pow(calm, kNewsPower * (1 - 1 / (effect * effect)));
}

// The squared standard errors by which a mean size differs from the usual.
double evidence(const FadingMean& size, double usual) {
  const double gap = size.mean() / usual - 1;
  return size.weight * gap * gap / kSizeVariance;
}

// Moves a ratio towards 1, and wholly so if chance could explain the evidence.
// The more `kinds` there are, the farther chance goes.
double shrunk(double ratio, double evidence, double kinds) {
  const double chance = std::max(std::log(kinds), 1.0);
  return evidence > chance ? ratio + (1 - ratio) * chance / evidence : 1;
}

// The mean size of the kind at which half of all the movement is reached.
double middle_size(std::vector<FadingMean> kinds) {
  std::sort(kinds.begin(), kinds.end(), [](const auto& one, const auto& other) {
    return one.mean() < other.mean();
  });
  double rest = 0;
  for (const FadingMean& kind : kinds) rest += kind.sum / 2;
  for (const FadingMean& kind : kinds) {
    rest -= kind.sum;
    if (rest <= 0) return kind.mean();
  }
  return 0;
}

}  // namespace

DayFactors::DayFactors(const VectorView& y, const KnownDays& days,
                       const std::vector<Index>& rows, Index known)
    : calendar_(days.calendar),
      strength_(days.strength),
      known_(known),
      trading_(Vector::Zero(y.size())),
      effects_(Matrix::Ones(y.size(), days.table.cols() - 1)),
      factors_(Vector::Ones(y.size())),
      sizes_(y.size() + 1),
      calms_(y.size() + 1),
      quiet_(y.size()),
      kinds_(effects_.cols()) {
  if (days.table.rows() < y.size() || known < 1 || known > y.size() ||
      !days.table.allFinite() || days.table.minCoeff() < 0) {
    throw std::invalid_argument("Each observation needs its kinds of day.");
  }
  for (const Index t : rows) trading_[t] = 1;
  filter(y, days);
  const Index first = strength_ > 0 ? 0 : calendar_;
  for (int round = 0; round < kRounds && first < effects_.cols(); ++round) {
    Vector residuals(known);
    for (Index t = 0; t < known; ++t) {
      const double scale = sizes_[t] * factors_[t];
      residuals[t] = scale > 0 ? std::abs(y[t]) / scale : 0;
    }
    for (Index j = first; j < effects_.cols(); ++j) learn(days, j, residuals);
    filter(y, days);
  }
  find_open_rows(y, rows);
}

void DayFactors::filter(const VectorView& y, const KnownDays& days) {
  FadingMean recent;
  for (Index t = 0; t < known_ && recent.weight < kStartRows; ++t) {
    recent.add(std::abs(y[t]) / factors_[t], trading_[t], 1);
  }
  FadingMean all = recent;
  for (Index t = 0;; ++t) {
    const double long_run = all.mean();
    sizes_[t] = recent.mean() + kLongRunPart * (long_run - recent.mean());
    calms_[t] = sizes_[t] > 0 ? long_run / sizes_[t] : 1;
    if (t == y.size()) return;
    double factor = 1;
    for (Index j = 0; j < calendar_; ++j) factor *= effects_(t, j);
    quiet_[t] =
        std::clamp((kQuietFrom - factor) / (kQuietFrom - kQuietAt), 0.0, 1.0);
    for (Index j = calendar_; j < effects_.cols(); ++j) {
      factor *= event_factor(effects_(t, j), calms_[t]);
    }
    factors_[t] = factor * days.table(t, 0);
    const double size = std::abs(y[t]) / factors_[t];
    recent.add(size, trading_[t] * (1 - quiet_[t]), kRecentDecay);
    all.add(size, trading_[t] * (1 - quiet_[t]), 1);
  }
}

// A row's effect is the mean size of the days of its kind on both sides of it,
// over that of an ordinary day. `residuals` are kept up to date.
void DayFactors::learn(const KnownDays& days, Index column, Vector& residuals) {
  const bool is_event = column >= calendar_;
  const auto labels = days.table.col(column + 1);
  auto effects = effects_.col(column);
  const auto kind_of = [&](Index t) {
    return is_event && t < kUnplacedRows ? 0 : static_cast<Index>(labels[t]);
  };
  const auto part_of = [&](Index t) {
    return is_event && t < kUnplacedRows ? 0 : trading_[t];
  };
  const auto size_of = [&](Index t) {
    return std::min(residuals[t] * effects[t],
                    kLargestResidual * std::max(effects[t], 1.0));
  };
  const auto count = static_cast<Index>(labels.maxCoeff()) + 1;
  std::vector<FadingMean> totals(count);
  std::vector<FadingMean> latest(count);
  std::vector<FadingMean> before(known_);
  for (Index t = 0; t < known_; ++t) {
    totals[kind_of(t)].add(size_of(t), part_of(t), 1);
    latest[kind_of(t)].add(size_of(t), trading_[t], kKindDecay);
    before[t] = latest[kind_of(t)];
  }
  const double usual = is_event ? totals[0].mean() : middle_size(totals);
  const auto seen = static_cast<double>(
      std::count_if(totals.begin(), totals.end(),
                    [](const FadingMean& kind) { return kind.weight > 0; }));
  const auto effect_of = [&](Index kind, const FadingMean& size) {
    if ((is_event && kind == 0) || !(usual > 0)) return 1.0;
    double own = evidence(size, usual);
    // If the news of an event widens one of its two days, it is real, and the
    // other day is given the benefit of the doubt.
    if (is_event && count == 3 && size.mean() > usual) {
      own += evidence(totals[3 - kind], usual);
    }
    if (is_event && size.mean() < usual) own /= kNarrowingDoubt;
    const double effect = shrunk(size.mean() / usual, own, seen);
    return is_event || strength_ == 1 ? effect : std::pow(effect, strength_);
  };
  std::vector<FadingMean> after(count);
  for (Index t = known_ - 1; t >= 0; --t) {
    if (is_event && kind_of(t) == 0) continue;
    FadingMean& later = after[kind_of(t)];
    const double effect =
        effect_of(kind_of(t), {before[t].sum + kKindDecay * later.sum,
                               before[t].weight + kKindDecay * later.weight});
    later.add(size_of(t), trading_[t], kKindDecay);
    residuals[t] *= effects[t] / effect;
    effects[t] = effect;
  }
  kinds_[column].resize(count);
  for (Index k = 0; k < count; ++k) {
    kinds_[column][k] = {effect_of(k, latest[k]), totals[k].weight};
  }
  for (Index t = known_; t < effects.size(); ++t) {
    effects[t] = kinds_[column][kind_of(t)].factor;
  }
}

// A shut market's zeros and stray quotes would pass for calm and for jumps. The
// share of the rows that is left out is spread evenly, so that it fades in.
void DayFactors::find_open_rows(const VectorView& y,
                                const std::vector<Index>& rows) {
  FadingMean zeros{0, 1};
  for (Index t = 0; t < known_; ++t) zeros.add(y[t] == 0 ? 1 : 0, quiet_[t], 1);
  const double shut = std::min(zeros.mean() / kShutZeros, 1.0);
  open_.reserve(rows.size());
  for (const Index t : rows) {
    const double turns = static_cast<double>(t) * kGoldenRatio;
    // The first row is a move, and sets the first scales.
    if (open_.empty() || turns - std::floor(turns) >= shut * quiet_[t]) {
      open_.push_back(t);
    }
  }
}

DayKind DayFactors::kind_at(const MatrixView& table, Index row,
                            Index column) const {
  const auto kind = static_cast<std::size_t>(table(row, column + 1));
  return kind < kinds_[column].size() ? kinds_[column][kind] : DayKind{};
}

double DayFactors::ahead(const MatrixView& table, Index row, Index time) const {
  double factor = table(row, 0);
  for (Index j = 0; j < effects_.cols(); ++j) {
    const double effect = kind_at(table, row, j).factor;
    factor *= j < calendar_ ? effect : event_factor(effect, calms_[time]);
  }
  return factor;
}

// The later columns of the calendar only refine the first.
double DayFactors::error(const MatrixView& table, Index row) const {
  const double most = (1 + kKindDecay) / (1 - kKindDecay);
  double variance = 0;
  for (Index j = 0; j < effects_.cols(); ++j) {
    const double part = j < calendar_ ? (j == 0 ? strength_ : 0)
                                      : std::min(table(row, j + 1), 1.0);
    variance += part * part * kSizeVariance /
                std::clamp(kind_at(table, row, j).count, 2.0, most);
  }
  return std::sqrt(variance);
}

}  // namespace qdar
