// R's default sample quantile, by selection.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/support/types.h"

namespace qdar {

inline double sample_quantile(const VectorView& sample, double probability) {
  std::vector<double> values(sample.data(), sample.data() + sample.size());
  const double place = probability * static_cast<double>(sample.size() - 1);
  const auto below = values.begin() + static_cast<Index>(place);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  const double above = *std::min_element(below + 1, values.end());
  return *below + (place - std::floor(place)) * (above - *below);
}

}  // namespace qdar
