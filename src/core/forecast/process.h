// Draws paths from a model that was fitted at a grid of levels.
#pragma once

#include <cstdint>

#include "core/forecast/quantile_grid.h"
#include "core/model/design.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct QuantileProcess {
  Terms terms;
  Matrix coefficients;  // levels by terms
  QuantileGrid grid;
};

// Fills each column of `paths` with a continuation of the first `known`
// values in column 0 of `data`, after `burn_in` steps that are thrown away.
// Other columns of `data` are outside regressors, and must reach the time
// before the last step. Path i draws from the stream i of `seed`.
void draw_paths(const QuantileProcess& process, const MatrixView& data,
                Index known, Index burn_in, std::uint64_t seed, Runner& runner,
                Eigen::Ref<Matrix> paths);

}  // namespace qdar
