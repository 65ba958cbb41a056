// One-step forecasts, each from a fit to the observations before it.
#pragma once

#include <atomic>
#include <cstdint>

#include "core/model/weights.h"
#include "core/solver/solver.h"

namespace qdar {

struct RollingPlan {
  Terms terms;
  Vector tau;
  Index start = 0;   // the first time to forecast, from 0
  Index window = 0;  // observations in a fit, lags included; 0 for all
  Index refit_every = 1;
  bool center = false;
  Index centred_regressors = 0;  // the leading ones, which lose their mean
  bool shortfall = false;        // is the excess wanted?
  Weighting weighting = Weighting::kCubic;
  bool efficient = false;  // refit with the efficient weights
  Vector scales;           // of each modelled series; NaN for a robust one
  Vector given_weights;    // one for each time, or empty
};

enum class FitStatus { kConverged, kNotConverged, kRankDeficient };

// One row for each time forecast, and one column a level.
struct Forecasts {
  Matrix quantile;
  Matrix excess;  // the distance from the quantile to the mean beyond it
  Matrix side;    // the mean sign of the fit's quantiles in its window, or 0
  Eigen::MatrixXi
      turned;  // has the scale the opposite of its usual sign there?
  Matrix loss;
  Eigen::MatrixXi status;
  Vector center;
  Matrix coefficients;  // one column for each time, level after level
};

// Forecasts the first column of the data, up to the time after its last row,
// and counts the forecasts in `done`. Windows that lack full rank leave NaN.
Forecasts roll(const MatrixView& data, const RollingPlan& plan,
               const Control& control, Runner& runner,
               std::atomic<Index>& done);

}  // namespace qdar
