// Draws paths from a model that was fitted at a grid of levels.
#pragma once

#include <atomic>

#include "core/forecast/quantile_grid.h"
#include "core/model/design.h"
#include "core/support/runner.h"
#include "core/support/sampling.h"
#include "core/support/types.h"

namespace qdar {

struct QuantileProcess {
  Terms terms;
  Matrix coefficients;  // the levels of each series in turn, by terms
  QuantileGrid grid;
  // Of a threshold model, for each level: the first half of the location terms
  // holds while the value `delays` back is at most `thresholds`, and else the
  // second. Empty for other models.
  Vector delays = {};
  Vector thresholds = {};
  // Of a system, series by days: the level at which each fell. A step draws one
  // day for all series. Empty for one series, whose levels are uniform.
  Matrix observed_levels = {};

  [[nodiscard]] Index series() const {
    return coefficients.rows() / grid.size();
  }
};

// Paths continue the first `known` values of the series, which are the leading
// columns of `data`. Its other columns are outside regressors, and must reach
// the time before the last step.
struct PathStart {
  MatrixView data;
  Index known;
  VectorView first;  // the first step of each path, or empty to draw it
  Index burn_in;     // steps that are thrown away
};

// Fills `paths`, which has the paths of each series in turn as its columns, and
// counts them in `done`.
void draw_paths(const QuantileProcess& process, const PathStart& start,
                const Sampling& sampling, Runner& runner,
                std::atomic<Index>& done, Eigen::Ref<Matrix> paths);

}  // namespace qdar
