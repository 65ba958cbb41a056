// The composite model: its fit, its paths, its bootstrap, its known days and
// its rolling.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/composite/bootstrap.h"
#include "core/composite/calendar.h"
#include "core/composite/fit.h"
#include "core/composite/known_days.h"
#include "core/composite/paths.h"
#include "core/composite/rolling.h"
#include "core/composite/sample.h"
#include "core/forecast/sums.h"
#include "stress.h"

namespace stress {
namespace {

constexpr Index kWarmUp = 10;

// With a second column, it has a term for that too.
qdar::CompositeModel draw_model(Random& random, Index columns) {
  const auto mean = [](Index column, double decay, qdar::Side side) {
    return qdar::make_term("ewma", column, decay, side, 1, kWarmUp);
  };
  qdar::Terms terms;
  terms.location = {qdar::make_term("lag", 0, 1)};
  terms.scale = {mean(0, 1, qdar::Side::kAll), mean(0, 0.9, qdar::Side::kAll),
                 mean(columns - 1, 0.8, qdar::Side::kFalls)};
  return {terms, Vector::Constant(3, 1.0 / 3), random.uniform() < 0.7,
          0.5 * static_cast<double>(below(random, 3))};
}

bool has_ordered_tails(const qdar::Innovations& innovations) {
  double last = -HUGE_VAL;
  for (const double level : {1e-6, 0.01, 0.1, 0.33, 0.5, 0.9, 0.999}) {
    const double quantile = innovations.quantile(level);
    if (!(quantile >= last && innovations.excess(level) >= 0)) return false;
    last = quantile;
  }
  return std::isfinite(last);
}

// A table of KnownDays, with a calendar and one kind of event.
Matrix draw_days(Random& random, Index rows) {
  const Index period = 2 + below(random, 6);
  const Index spacing = 1 + below(random, 30);
  Matrix table(rows, 3);
  for (Index t = 0; t < rows; ++t) {
    const Index since = t % spacing;
    table.row(t) << 1 + random.uniform(), static_cast<double>(t % period),
        static_cast<double>(since < 2 ? since + 1 : 0);
  }
  return table;
}

bool has_known_days(const Vector& y, const Matrix& table, Random& random) {
  const qdar::DayFactors days(y, {table, 1, random.uniform()},
                              qdar::trading_rows(y),
                              1 + below(random, y.size()));
  Vector clock = table.col(1) * 30000;
  std::partial_sum(clock.data(), clock.data() + clock.size(), clock.data());
  return days.factors().allFinite() && days.factors().minCoeff() > 0 &&
         std::isfinite(days.ahead(table, y.size(), y.size()) +
                       days.error(table, y.size())) &&
         qdar::coming_times(clock, 9).minCoeff() >= clock.maxCoeff();
}

}  // namespace

Outcome try_composite(const Case& one, Random& random, qdar::Runner& runner) {
  Matrix raw = one.data.replicate(1, 1 + below(random, 2));
  if (raw.cols() > 1) raw.col(1).reverseInPlace();
  const qdar::CompositeModel model = draw_model(random, raw.cols());
  const Index needed = kWarmUp + qdar::kLeastCompositeRows;
  const auto current = qdar::current_rows(raw.col(0), needed);
  Matrix data(current.size(), raw.cols());
  for (Index i = 0; i < data.rows(); ++i) data.row(i) = raw.row(current[i]);
  data = qdar::composite_data(data);
  Outcome outcome;
  outcome.refused = data.rows() < needed;
  if (outcome.refused) return outcome;

  const qdar::Design design = qdar::composite_design(data, model.terms);
  const Index rows = design.scale.rows() - 1;
  const qdar::CompositeFit fit = qdar::fit_composite(
      model, data.col(0).tail(rows), design.location.topRows(rows),
      design.scale.topRows(rows), runner);
  outcome.losses = {fit.loss};
  outcome.unconverged = static_cast<int>(!fit.converged);
  outcome.sound = std::isfinite(fit.loss) && fit.gamma.minCoeff() >= 0 &&
                  std::abs(fit.gamma.sum() - 1) < 1e-8 &&
                  has_ordered_tails(fit.innovations);

  Matrix days = data.bottomRows(rows) / one.unit;
  std::sort(days.data(), days.data() + rows);
  Matrix paths(5, 100);
  const qdar::Sampling sampling{1, Eigen::Vector2d(0, -1),
                                Eigen::Vector2d(1, 1.5)};
  qdar::draw_composite_paths(model.terms, fit, data, days, Vector(), sampling,
                             runner, paths);
  const Vector tau = Eigen::Vector2d(0.01, 0.95);
  const qdar::PathTails tails =
      qdar::path_tails(paths, sampling, tau, 1, runner);
  const Index width = 1 + below(random, rows);
  outcome.sound &=
      !(tails.excess.array() < -1e-9 * tails.quantile.array().abs()).any() &&
      qdar::worst_stretches(data.col(0), width, tau, runner).maxCoeff() <=
          data.rows() - width;
  std::atomic<Index> done{0};
  for (const auto& draw :
       qdar::bootstrap_composite(model, data, model.shrink, 2, runner, done)) {
    outcome.sound &= qdar::composite_coefficients(draw, tau).allFinite();
  }
  qdar::CompositePlan plan{tau, raw.rows() - 2,
                           random.uniform() < 0.5 ? 0 : needed,
                           1 + below(random, 2), needed};
  const Matrix table = draw_days(random, raw.rows() + 1);
  outcome.sound &= has_known_days(raw.col(0), table, random);
  plan.days = table.topRows(raw.rows());
  plan.expected = table.bottomRows(3);
  plan.calendar = 1;
  plan.has_events = random.uniform() < 0.5;
  const Matrix quantiles =
      qdar::roll_composite(model, raw, plan, runner, done).quantile;
  outcome.sound &= !(quantiles.col(0).array() > quantiles.col(1).array()).any();
  return outcome;
}

}  // namespace stress
