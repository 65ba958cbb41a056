#include "core/forecast/shortfall.h"

#include <cstddef>
#include <functional>
#include <numeric>
#include <vector>

namespace qdar {
namespace {

// The mean of fewer breaches than this is too noisy to use.
constexpr std::ptrdiff_t kFewestBreaches = 10;

// The floor of the scale, and the size up to which a residual is one that the
// fit interpolates, as fractions of the mean absolute residual.
constexpr double kFloor = 0.5;
constexpr double kInterpolated = 1e-7;

double tail_sign(double tau) { return tau > 0.5 ? -1 : 1; }

// The mean of the positive depths. If fewer than `fewest` are, it is the mean
// excess of the deepest few over the next: in an exponential tail, the same.
double mean_depth(std::vector<double>& depths, std::ptrdiff_t fewest) {
  const auto first = depths.begin();
  auto last =
      std::partition(first, depths.end(), [](double x) { return x > 0; });
  double threshold = 0;
  if (last - first < fewest) {
    if (depths.empty()) return 0;
    last = first + std::min(kFewestBreaches, depths.end() - first);
    std::nth_element(first, last - 1, depths.end(), std::greater<>());
    const double edge = *(last - 1);
    // The next is the next that differs, so that ties cannot make the mean 0.
    const auto lower = std::partition(last, depths.end(),
                                      [edge](double x) { return x >= edge; });
    threshold = lower == depths.end() ? edge - std::abs(edge)
                                      : *std::max_element(lower, depths.end());
  }
  return std::accumulate(first, last, 0.0) / static_cast<double>(last - first) -
         threshold;
}

// Fills in the levels of the tail that `sign` turns into the lower one.
void fill_tail(const VectorView& values, const VectorView& tau, double sign,
               SampleTails& out) {
  const auto size = static_cast<double>(values.size());
  const auto alpha = [&](Index k) { return sign > 0 ? tau[k] : 1 - tau[k]; };
  const auto place = [&](Index k) {
    const double exact = std::clamp(alpha(k) * (size + 1), 1.0, size) - 1;
    // Rounding must not put the value at a quantile beyond it.
    return std::abs(exact - std::round(exact)) < 1e-9 ? std::round(exact)
                                                      : exact;
  };
  Index count = 0;
  for (Index k = 0; k < tau.size(); ++k) {
    if (tail_sign(tau[k]) != sign) continue;
    count = std::max(count, static_cast<Index>(place(k)) + 2);
  }
  if (count == 0) return;
  count = std::min(count, values.size());
  Vector sorted = sign * values;
  double* const first = sorted.data();
  std::nth_element(first, first + count - 1, first + sorted.size());
  std::sort(first, first + count);
  for (Index k = 0; k < tau.size(); ++k) {
    if (tail_sign(tau[k]) != sign) continue;
    const auto below = static_cast<Index>(place(k));
    const double gap = sorted[std::min(below + 1, count - 1)] - sorted[below];
    const double quantile =
        sorted[below] + (place(k) - static_cast<double>(below)) * gap;
    out.quantile[k] = sign * quantile;
    // The tail holds this many values, the last of them in part.
    const double mass = alpha(k) * size;
    double depth = 0;
    for (Index i = 0; i < count; ++i) {
      const double part = std::clamp(mass - static_cast<double>(i), 0.0, 1.0);
      depth += part * (quantile - sorted[i]);
    }
    if (depth > 0) {
      out.excess[k] = depth / mass;
      continue;
    }
    std::vector<double> depths(sorted.size());
    std::transform(first, first + depths.size(), depths.begin(),
                   [quantile](double x) { return quantile - x; });
    out.excess[k] = mean_depth(depths, 1);
  }
}

}  // namespace

MeanExcess mean_excess(const VectorView& residuals, const VectorView& h,
                       const VectorView& weights, double tau) {
  const auto used = weights.array() > 0;
  const double typical = used.select(residuals.array().abs(), 0).sum() /
                         static_cast<double>(used.count());
  MeanExcess excess{kFloor * typical, 0};
  std::vector<double> depths;
  depths.reserve(residuals.size());
  for (Index t = 0; t < residuals.size(); ++t) {
    if (weights[t] > 0 && std::abs(residuals[t]) > kInterpolated * typical) {
      depths.push_back(-tail_sign(tau) * residuals[t] / excess.scale(h[t]));
    }
  }
  excess.multiple = mean_depth(depths, kFewestBreaches);
  return excess;
}

SampleTails sample_tails(const VectorView& values, const VectorView& tau) {
  SampleTails out{Vector(tau.size()), Vector(tau.size())};
  for (const double sign : {1.0, -1.0}) fill_tail(values, tau, sign, out);
  return out;
}

}  // namespace qdar
