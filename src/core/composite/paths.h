// Draws paths from the composite model.
#pragma once

#include "core/composite/model.h"
#include "core/support/runner.h"
#include "core/support/sampling.h"
#include "core/support/types.h"

namespace qdar {

// Fills each column of `paths` with a continuation of `data`, which comes from
// composite_data(). Path i starts with
// `first[i]` unless `first` is empty.
//
// `days` has a row for each fitted day, sorted by its first column: the
// innovation, then the other columns of the data over that day's scale. A step
// takes those others from the day whose innovation has the same rank as its
// own.
void draw_composite_paths(const Terms& terms, const CompositeFit& fit,
                          const MatrixView& data, const MatrixView& days,
                          const VectorView& first, const Sampling& sampling,
                          Runner& runner, Eigen::Ref<Matrix> paths);

}  // namespace qdar
