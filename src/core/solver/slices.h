// A long series is taken in slices that fit in the cache, and shared out among
// threads. Their length is fixed, so that sums do not depend on the threads.
#pragma once

#include <algorithm>

#include "core/kernels/kernels.h"
#include "core/support/runner.h"

namespace qdar {

constexpr Index kSliceRows = 8192;
constexpr Index kSlicesWorthThreads = 16;

inline Index count_slices(Index rows) {
  return (rows + kSliceRows - 1) / kSliceRows;
}

inline Rows slice(Rows rows, Index first, Index count) {
  rows.count = std::min(count, rows.count - first);
  rows.y += first;
  rows.w += first;
  for (Columns* part : {&rows.x, &rows.z}) {
    if (part->count > 0) part->values += first;
  }
  return rows;
}

// Calls pass(number, first row, rows) for each slice.
template <class Pass>
void for_each_slice(const Rows& rows, Runner& runner, const Pass& pass) {
  const Index slices = count_slices(rows.count);
  runner.for_each_if(slices >= kSlicesWorthThreads, slices, [&](Index i) {
    pass(i, i * kSliceRows, slice(rows, i * kSliceRows, kSliceRows));
  });
}

}  // namespace qdar
