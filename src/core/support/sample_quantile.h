// Sorting, and R's default sample quantile.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/support/types.h"

namespace qdar {

// Moves to the front the values for which `is_low` holds, and returns their
// end. It has no branch on the values, which on returns would be mispredicted
// half the time: that is most of what std::sort() spends on them.
template <class IsLow>
double* partition_values(double* begin, const double* end, IsLow is_low) {
  for (double* at = begin; at != end; ++at) {
    const double value = *at;
    *at = *begin;
    *begin = value;
    begin += is_low(value);
  }
  return begin;
}

// Orders [begin, end) so that [from, to) holds what a full sort would put
// there. After `depth` partitions, std::sort() bounds the worst case.
inline void sort_part(double* begin, double* end, const double* from,
                      const double* to, int depth = 64) {
  constexpr Index kShortRange = 8;
  while (begin < to && from < end) {
    if (end - begin <= kShortRange || --depth == 0) {
      return std::sort(begin, end);
    }
    const auto [low, high] = std::minmax(begin[0], end[-1]);
    const double pivot = std::clamp(begin[(end - begin) / 2], low, high);
    double* middle =
        partition_values(begin, end, [=](double x) { return x < pivot; });
    if (middle == begin) {
      // The pivot is the least, so all that equal it are in their places.
      begin =
          partition_values(begin, end, [=](double x) { return x <= pivot; });
    } else {
      sort_part(begin, middle, from, to, depth);
      begin = middle;
    }
  }
}

inline void sort_values(std::vector<double>& values) {
  double* const end = values.data() + values.size();
  sort_part(values.data(), end, values.data(), end);
}

inline double sample_quantile(const VectorView& sample, double probability) {
  std::vector<double> values(sample.data(), sample.data() + sample.size());
  double* const end = values.data() + values.size();
  const double place = probability * static_cast<double>(sample.size() - 1);
  const double* const below = values.data() + static_cast<Index>(place);
  const double* const above = std::min<const double*>(below + 1, end - 1);
  sort_part(values.data(), end, below, above + 1);
  if (above == below) return *below;
  return *below + (place - std::floor(place)) * (*above - *below);
}

}  // namespace qdar
