// Monte Carlo p-values that are the same at every call.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/support/random.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// A backtest is a function of its data alone, so its seed is a constant.
constexpr std::uint64_t kBacktestSeed = 1;

// Counts of breaches tie often, and rounding must not break a tie.
inline bool reaches(double statistic, double observed) {
  constexpr double kRounding = 1e-9;
  if (std::isinf(statistic)) return statistic >= observed;
  return observed - statistic <= kRounding * (1 + std::abs(statistic));
}

// The chance that draw(random) reaches `observed`, by the sequential rule of
// Besag and Clifford (1991): drawing stops once the p-value is sure to exceed
// 0.1. The test holds its level with any number of draws, so costly ones are
// fewer. `cost` is that of one draw, in breaches handled.
template <class Draw>
double monte_carlo_p(double observed, double cost, Runner& runner, Draw draw) {
  constexpr double kBudget = 1e6;
  const Index thousands =
      std::lround(std::clamp(kBudget / cost, 1e3, 5e3) / 1e3);
  const Index samples = 1000 * thousands;  // the observed one included
  Random random(kBacktestSeed, 0);
  Index reached = 0;
  for (Index drawn = 1; drawn < samples; ++drawn) {
    runner.check();
    if (reaches(draw(random), observed) && ++reached == samples / 10) {
      return static_cast<double>(reached) / static_cast<double>(drawn);
    }
  }
  return static_cast<double>(reached + 1) / static_cast<double>(samples);
}

// Calls visit(day) on those of the days 0 to n - 1 that are breached, each by
// itself with chance `alpha`. It draws the gaps, and so skips the quiet days.
template <class Visit>
void for_each_random_breach(Index n, double alpha, Random& random,
                            Visit visit) {
  const double scale = -1 / std::log1p(-alpha);
  for (Index day = 0;; ++day) {
    const double gap = scale * random.exponential();
    if (!(gap < static_cast<double>(n - day))) return;
    day += static_cast<Index>(gap);
    visit(day);
  }
}

}  // namespace qdar
