// Tests of risk forecasts, with p-values for the sample at hand. Under correct
// forecasts each day is breached by itself, with chance alpha.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "core/backtest/monte_carlo.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

using Days = std::vector<Index>;

struct Breaches {
  std::vector<char> known;  // for each day: was there a forecast?
  Days days;                // those that were breached, in order
  double alpha = 0;

  Index span() const { return static_cast<Index>(known.size()); }
  Index count() const { return static_cast<Index>(days.size()); }
  Index forecasts() const { return std::count(known.begin(), known.end(), 1); }

  // Fills `drawn` with the breaches of correct forecasts on the same days.
  void draw(Random& random, Days& drawn) const {
    drawn.clear();
    for_each_random_breach(span(), alpha, random, [&](Index day) {
      if (known[day] != 0) drawn.push_back(day);
    });
  }
};

// All NaN where the sample is too short for the test.
struct Backtest {
  double statistic = std::numeric_limits<double>::quiet_NaN();
  double df = std::numeric_limits<double>::quiet_NaN();
  double p_value = std::numeric_limits<double>::quiet_NaN();
};

// Kupiec's likelihood ratio. The p-value is exact.
Backtest kupiec_test(const Breaches& breaches);

// Christoffersen's, of conditional coverage. The p-value is exact, or by Monte
// Carlo if forecasts are missing between others.
Backtest christoffersen_test(const Breaches& breaches, Runner& runner);

// Engle and Manganelli's. The draws hold the forecasts fixed.
Backtest dynamic_quantile_test(const Breaches& breaches,
                               const VectorView& forecast, Index lags,
                               Runner& runner);

// Christoffersen and Pelletier's Weibull test. The draws hold the number of
// breaches fixed, so that it tests their timing alone.
Backtest duration_test(const Breaches& breaches, Runner& runner);

// Two-sided: do the `excesses` beyond the quantile, on n days, sum to
// `expected`? It has no degrees of freedom, and without breaches no statistic.
Backtest shortfall_bias_test(const VectorView& excesses, double expected,
                             Index n, double alpha, Runner& runner);

// The column means of `draws` circular block resamples of the rows of `losses`,
// less those of `losses` itself: draws by columns.
Matrix resampled_mean_errors(const MatrixView& losses, Index block, Index draws,
                             Runner& runner);

}  // namespace qdar
