#include "core/composite/innovations.h"

#include <algorithm>
#include <cmath>

namespace qdar {
namespace {

// The distribution of minus the innovation.
Innovations mirrored(const Innovations& from) {
  Innovations to{{}, from.upper, from.lower};
  std::transform(from.knots.rbegin(), from.knots.rend(), to.knots.begin(),
                 [](double knot) { return -knot; });
  return to;
}

}  // namespace

double ParetoTail::distance(double fraction) const {
  const double depth = -std::log(fraction);
  const double stretch = shape == 0 ? depth : std::expm1(shape * depth) / shape;
  return mean * (1 - shape) * stretch;
}

double Innovations::quantile(double level) const {
  if (level < kTailLevel) {
    return knots.front() - lower.distance(level / kTailLevel);
  }
  if (level > 1 - kTailLevel) {
    return knots.back() + upper.distance((1 - level) / kTailLevel);
  }
  const double place = (level - kTailLevel) / kKnotSpacing;
  const int knot = std::min(static_cast<int>(place), kKnots - 2);
  return knots[knot] + (place - knot) * (knots[knot + 1] - knots[knot]);
}

double Innovations::excess(double level) const {
  if (level > 0.5) return mirrored(*this).excess(1 - level);
  const double top = quantile(level);
  if (level <= kTailLevel) return lower.excess(knots.front() - top);
  double area = kTailLevel * (top - knots.front() + lower.mean);
  for (int knot = 0; kTailLevel + knot * kKnotSpacing < level; ++knot) {
    const double from = kTailLevel + knot * kKnotSpacing;
    const double to = std::min(from + kKnotSpacing, level);
    area += (to - from) * (top - (knots[knot] + quantile(to)) / 2);
  }
  return area / level;
}

}  // namespace qdar
