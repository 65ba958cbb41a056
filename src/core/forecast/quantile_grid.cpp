#include "core/forecast/quantile_grid.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qdar {
namespace {

double logit(double level) { return std::log(level / (1 - level)); }

// The integral of the logit from 0 to `level`.
double logit_integral(double level) {
  if (level == 0) return 0;
  return level * std::log(level) + (1 - level) * std::log1p(-level);
}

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

double QuantileGrid::tail_mean(const Vector& sorted, double level) const {
  double integral = 0;
  double from = 0;
  for (Index end = 0; end < size() && from < level; ++end) {
    const double to = std::min(levels_[end], level);
    const double rise = slope(sorted, end);
    integral += (sorted[end] - rise * logits_[end]) * (to - from) +
                rise * (logit_integral(to) - logit_integral(from));
    from = to;
  }
  return integral / level;
}

}  // namespace qdar
