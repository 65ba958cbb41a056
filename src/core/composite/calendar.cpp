#include "core/composite/calendar.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

// A slot stands out once it passes all of these: its mean size over the usual
// one, or the inverse; its standard errors from that; its own rows; all rows.
constexpr double kSlotRatio = 1.4;
constexpr double kSlotErrors = 5;
constexpr double kSlotRows = 9;
constexpr double kCalendarRows = 99;
// The allowance is complete when it passes them by this part. For a slot of
// very different size, as a shut weekend is, that comes up to this much sooner.
constexpr double kFullMargin = 0.5;
constexpr double kMostHaste = 4;

constexpr double kDay = 86400;
constexpr double kWeek = 7 * kDay;
// The weeks that show the usual step, and the steps that show that of rarer
// data.
constexpr Index kWeeksBack = 7;
constexpr Index kStepsBack = 12;

// Holidays lengthen a step more often than a special session shortens it, so
// the usual one lies below the median.
double usual_step(const VectorView& clock, double time, double cycle) {
  const double* first = clock.data();
  const double* end = first + clock.size();
  double then = time - cycle * (std::ceil((time - end[-1]) / cycle) + 1);
  std::array<double, kWeeksBack> steps{};
  Index count = 0;
  for (; count < kWeeksBack && then >= *first; then -= cycle) {
    steps[count++] = *std::upper_bound(first, end, then) - then;
  }
  if (count == 0) return 0;
  std::sort(steps.begin(), steps.begin() + count);
  return std::min(steps[(count - 1) / 3], cycle);
}

// The most by which a slot passes all the marks, as a multiple of them, or 1.
double standing_out(const Vector& roots, const VectorView& slots) {
  const auto rows = static_cast<double>(roots.size());
  const double usual = roots.mean();
  const double spread =
      std::sqrt((roots.array() - usual).square().sum() / (rows - 1));
  Vector sums = Vector::Zero(static_cast<Index>(slots.maxCoeff()) + 1);
  Vector counts = sums;
  for (Index t = 0; t < roots.size(); ++t) {
    sums[static_cast<Index>(slots[t])] += roots[t];
    counts[static_cast<Index>(slots[t])] += 1;
  }
  double most = 1;
  for (Index k = 0; k < sums.size() && spread > 0; ++k) {
    if (counts[k] == 0) continue;
    const double mean = sums[k] / counts[k];
    const double errors =
        std::abs(mean - usual) * std::sqrt(counts[k]) / spread;
    const double ratio =
        2 * std::abs(std::log(mean / usual)) / std::log(kSlotRatio);
    const double least =
        std::min({ratio, errors / kSlotErrors, counts[k] / kSlotRows,
                  rows / kCalendarRows});
    if (least <= 1) continue;
    most =
        std::max(most, 1 + (least - 1) * std::min(ratio / least, kMostHaste));
  }
  return most;
}

}  // namespace

double calendar_strength(const VectorView& y, const MatrixView& slots) {
  if (y.size() < 2 || slots.rows() != y.size() || slots.cols() == 0 ||
      !(slots.minCoeff() >= 0)) {
    throw std::invalid_argument("Each observation needs a slot.");
  }
  // Square roots keep a few jumps from passing for a pattern.
  const Vector roots = y.cwiseAbs().cwiseSqrt();
  const double first = standing_out(roots, slots.col(0));
  if (first <= 1) return 0;
  // A half hour hides most of how far its first bar stands out.
  double most = first;
  for (Index j = 1; j < slots.cols(); ++j) {
    most = std::max(most, standing_out(roots, slots.col(j)));
  }
  return std::min((first - 1) / kFullMargin * most / first, 1.0);
}

Vector coming_times(const VectorView& clock, Index steps) {
  if (clock.size() == 0) throw std::invalid_argument("There are no times.");
  const Index last = clock.size() - 1;
  const Index back = std::min(last, kStepsBack);
  const double mean_step = back == 0 ? kDay
                                     : (clock[last] - clock[last - back]) /
                                           static_cast<double>(back);
  const double span = clock[last] - clock[0];
  const bool rare = span >= 3 * kDay * static_cast<double>(clock.size());
  Vector times(steps);
  double time = clock[last];
  for (Index k = 0; k < steps; ++k) {
    const double step =
        rare ? 0 : usual_step(clock, time, span < 2 * kWeek ? kDay : kWeek);
    times[k] = time += step > 0 ? step : mean_step;
  }
  // Rarer data end on a whole day.
  if (rare) times = (times / kDay).array().round() * kDay;
  return times;
}

}  // namespace qdar
