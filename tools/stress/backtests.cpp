// The tests of risk forecasts, on the series with its own lag as the forecast.
#include "core/backtest/backtests.h"

#include <cmath>

#include "core/forecast/shortfall.h"
#include "stress.h"

namespace stress {

Outcome try_backtests(const Case& one, Random& random, qdar::Runner& runner) {
  const Index n = std::min<Index>(one.data.rows() - 1, 400);
  const Vector y = one.data.col(0).segment(1, n) / one.unit;
  const Vector tau = Vector::Constant(1, random.uniform() < 0.5 ? 0.01 : 0.3);
  const qdar::SampleTails tails = qdar::sample_tails(y, tau);
  const Vector forecast =
      tails.quantile[0] + 0.1 / one.unit * one.data.col(0).head(n).array();
  const double missing = random.uniform() < 0.3 ? 0.2 : 0;
  qdar::Breaches breaches{std::vector<char>(n), {}, tau[0]};
  for (Index t = 0; t < n; ++t) {
    breaches.known[t] = static_cast<char>(t == 0 || random.uniform() > missing);
    if (breaches.known[t] != 0 && y[t] < forecast[t]) {
      breaches.days.push_back(t);
    }
  }
  Vector excesses(breaches.count());
  for (Index i = 0; i < excesses.size(); ++i) {
    excesses[i] = forecast[breaches.days[i]] - y[breaches.days[i]];
  }

  Outcome outcome;
  // The simulations are slow under the sanitizers.
  if (one.number % 7 != 0) return outcome;
  for (const qdar::Backtest& test :
       {qdar::kupiec_test(breaches),
        qdar::christoffersen_test(breaches, runner),
        qdar::dynamic_quantile_test(breaches, forecast, below(random, 5),
                                    runner),
        qdar::duration_test(breaches, runner),
        qdar::shortfall_bias_test(excesses, 1, n, tau[0], runner)}) {
    if (std::isnan(test.p_value)) continue;
    outcome.sound &= test.p_value >= 0 && test.p_value <= 1;
    outcome.losses.push_back(test.p_value);
  }
  outcome.sound &=
      qdar::resampled_mean_errors(y.replicate(1, 2), 3, 5, runner).allFinite();
  return outcome;
}

}  // namespace stress
