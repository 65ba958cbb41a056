#include "core/forecast/quantile_grid.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

double logit(double level) { return std::log(level / (1 - level)); }

}  // namespace

QuantileGrid::QuantileGrid(const VectorView& levels, Index lower_anchor,
                           Index upper_anchor)
    : levels_(levels),
      logits_(levels.unaryExpr(&logit)),
      lower_anchor_(lower_anchor),
      upper_anchor_(upper_anchor) {
  if (lower_anchor < 1 || lower_anchor >= size() || upper_anchor < 0 ||
      upper_anchor >= size() - 1) {
    throw std::invalid_argument("A tail's anchor is not an inner level.");
  }
}

// Insertion sort: the quantiles seldom cross, and it is safe with NaN.
void QuantileGrid::rearrange(Vector& quantiles) {
  for (Index i = 1; i < quantiles.size(); ++i) {
    for (Index j = i; j > 0 && quantiles[j] < quantiles[j - 1]; --j) {
      std::swap(quantiles[j], quantiles[j - 1]);
    }
  }
}

double QuantileGrid::slope(const Vector& sorted, Index end) const {
  Index from = end - 1;
  Index to = end;
  if (end == 0) {
    from = 0;
    to = lower_anchor_;
  } else if (end == size()) {
    from = upper_anchor_;
    to = size() - 1;
  }
  return (sorted[to] - sorted[from]) / (logits_[to] - logits_[from]);
}

double QuantileGrid::quantile(const Vector& sorted, double level) const {
  const double* first = levels_.data();
  const Index end = std::lower_bound(first, first + size(), level) - first;
  const Index knot = std::min(end, size() - 1);
  return sorted[knot] + slope(sorted, end) * (logit(level) - logits_[knot]);
}

double QuantileGrid::level_of(const Vector& sorted, double value) const {
  const double* first = sorted.data();
  const Index end = std::lower_bound(first, first + size(), value) - first;
  const Index knot = std::min(end, size() - 1);
  if (value == sorted[knot]) return levels_[knot];
  return 1 / (1 + std::exp((sorted[knot] - value) / slope(sorted, end) -
                           logits_[knot]));
}

// By parts, it is the integral of the tail's probability over the quantile.
double QuantileGrid::excess(const Vector& sorted, double level) const {
  const bool lower = level <= 0.5;
  double area = 0;
  for (Index end = 0; end <= size(); ++end) {
    const double from = end == 0 ? 0 : levels_[end - 1];
    const double to = end == size() ? 1 : levels_[end];
    const double width =
        lower ? std::log1p(-std::min(from, level)) -
                    std::log1p(-std::min(to, level))
              : std::log(std::max(to, level) / std::max(from, level));
    area += slope(sorted, end) * width;
  }
  return area / (lower ? level : 1 - level);
}

}  // namespace qdar
