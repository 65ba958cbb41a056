#include "core/composite/sample.h"

#include <algorithm>
#include <cmath>

namespace qdar {
namespace {

// A run is a halt if it is this long, and this unlikely given how often its
// value came up in the rows before it. So a seldom traded asset has few.
constexpr Index kShortestHalt = 5;
constexpr double kHaltChance = 1e-5;
constexpr Index kHaltMemory = 250;

// Two regimes differ in size by this factor, which the crises of stock markets
// do not reach. The size is the squared mean of sqrt|y|: rare jumps, which are
// most of the movement under a peg, hardly count in it.
constexpr double kRegimeRatio = 10;
// The rows over which the size before a change is taken, and the fewest.
constexpr Index kRegimeRows = 100;
constexpr Index kLeastRegimeRows = 20;

// The means against which a size is judged: their decays, the rows that warm
// them up, and the most that a size counts for.
constexpr double kSizeDecay = 0.94;
constexpr double kTrendDecay = 0.9;
constexpr Index kWarmRows = 20;
constexpr double kLargestSize = 4;

bool is_halt(const VectorView& y, const std::vector<Index>& before,
             double value, Index length) {
  if (length < kShortestHalt) return false;
  const Index rows = std::min(static_cast<Index>(before.size()), kHaltMemory);
  const auto alike = std::count_if(before.end() - rows, before.end(),
                                   [&](Index t) { return y[t] == value; });
  const double chance =
      static_cast<double>(alike + 1) / static_cast<double>(rows + 2);
  return std::pow(chance, static_cast<double>(length)) < kHaltChance;
}

}  // namespace

std::vector<Index> trading_rows(const VectorView& y) {
  std::vector<Index> rows;
  rows.reserve(y.size());
  Index begin = 0;
  while (begin < y.size() && y[begin] == 0) ++begin;
  for (Index end = begin; begin < y.size(); begin = end) {
    do {
      ++end;
    } while (end < y.size() && y[end] == y[begin]);
    if (is_halt(y, rows, y[begin], end - begin)) continue;
    for (Index t = begin; t < end; ++t) rows.push_back(t);
  }
  return rows;
}

std::vector<Halt> find_halts(const VectorView& y) {
  const std::vector<Index> rows = trading_rows(y);
  std::vector<Halt> halts;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Index begin = rows[i] + 1;
    const Index end = i + 1 < rows.size() ? rows[i + 1] : y.size();
    if (end > begin) halts.push_back({begin, end - begin});
  }
  return halts;
}

// A wild spell in the past is what the model is made for, so it counts as a
// regime only if the whole past was as wild. A still one always does.
std::vector<Index> current_rows(const VectorView& y, Index least) {
  std::vector<Index> rows = trading_rows(y);
  const auto count = static_cast<Index>(rows.size());
  if (count - least < kLeastRegimeRows) return rows;
  Vector sums(count + 1);
  sums[0] = 0;
  for (Index i = 0; i < count; ++i) {
    sums[i + 1] = sums[i] + std::sqrt(std::abs(y[rows[i]]));
  }
  const auto mean = [&](Index begin, Index end) {
    return (sums[end] - sums[begin]) / static_cast<double>(end - begin);
  };
  const double ratio = std::sqrt(kRegimeRatio);
  for (Index change = count - least; change >= kLeastRegimeRows; --change) {
    const double after = mean(change, count);
    const double before =
        mean(std::max<Index>(change - kRegimeRows, 0), change);
    const bool wild = before > ratio * after && mean(0, change) > ratio * after;
    // The first row sets the first scales. If it is 0, or of a calmer regime,
    // the rows after it look like huge jumps.
    const double least_root = wild ? 0 : (before + after) / 2;
    if ((wild || ratio * before < after) &&
        mean(change, change + 1) > least_root) {
      rows.erase(rows.begin(), rows.begin() + change);
      break;
    }
  }
  return rows;
}

double falls_evidence(const VectorView& y) {
  const Index count = y.size() - kWarmRows;
  if (count < 2) return 0;
  Vector sizes = Vector::Zero(count);
  Vector trends = Vector::Zero(count);
  Vector calms = Vector::Zero(count);
  const double overall = y.cwiseAbs().mean();
  double usual = y.head(kWarmRows).cwiseAbs().mean();
  double signed_mean = 0;
  double absolute_mean = usual;
  for (Index t = 0; t < y.size(); ++t) {
    const double size = std::abs(y[t]);
    if (t >= kWarmRows && absolute_mean > 0) {
      sizes[t - kWarmRows] = std::min(size / usual, kLargestSize);
      trends[t - kWarmRows] = -signed_mean / absolute_mean;
      calms[t - kWarmRows] = overall / (overall + usual);
    }
    usual += (1 - kSizeDecay) * (size - usual);
    signed_mean += (1 - kTrendDecay) * (y[t] - signed_mean);
    absolute_mean += (1 - kTrendDecay) * (size - absolute_mean);
  }
  // Sizes outrun their mean after any calm, and in a skewed series a calm has
  // a direction. So that part of both is taken out.
  calms.array() -= calms.mean();
  calms.normalize();
  const auto rest = [&](const Vector& values) -> Vector {
    return (values - calms * calms.dot(values)).array() - values.mean();
  };
  const Vector scores = rest(sizes).cwiseProduct(rest(trends));
  return scores.norm() > 0 ? scores.sum() / scores.norm() : 0;
}

}  // namespace qdar
