// One-step forecasts of the composite model, each from a fit to earlier days.
#pragma once

#include <atomic>

#include "core/composite/model.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct CompositePlan {
  Vector tau;
  Index start = 0;   // the first time to forecast, from 0
  Index window = 0;  // observations in a fit, lags included; 0 for all
  Index refit_every = 1;
  Index needed = 0;  // the fewest current_rows() of a window
  // Tables as in KnownDays, which may be empty: of the rows of the series, and
  // of each time to forecast, as it was expected at the time before.
  Matrix days = {};
  Matrix expected = {};
  Index calendar = 0;
  bool has_events = false;
};

// A row for each time. A window with too few observations leaves NaN.
struct CompositeForecasts {
  Matrix quantile;      // a column for each level
  Matrix excess;        // the same
  Matrix coefficients;  // as composite_coefficients()
  Vector loss;
  Vector converged;  // 1 or 0
};

// Forecasts from `start` up to the observation after `raw`, counting in `done`.
// A fit and the forecasts that follow it see nothing from before its window.
CompositeForecasts roll_composite(const CompositeModel& model,
                                  const MatrixView& raw,
                                  const CompositePlan& plan, Runner& runner,
                                  std::atomic<Index>& done);

}  // namespace qdar
