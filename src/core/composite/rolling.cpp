#include "core/composite/rolling.h"

#include <algorithm>
#include <cmath>

#include "core/composite/fit.h"

namespace qdar {
namespace {

// Fits the window before `time`, and forecasts `count` times from there on.
void forecast_block(const CompositeModel& model, const MatrixView& raw,
                    const CompositePlan& plan, Index time, Index count,
                    Runner& runner, CompositeForecasts& out) {
  const Index begin =
      plan.window > 0 ? std::max<Index>(time - plan.window, 0) : 0;
  const Matrix data =
      composite_data(raw.middleRows(begin, time + count - 1 - begin));
  const Index known = data.rows() - (count - 1);
  if (known < plan.needed) return;
  const Design design = composite_design(data, model.terms);
  const Index rows = design.scale.rows() - count;
  const CompositeFit fit = fit_composite(
      model, data.col(0).segment(known - rows, rows),
      design.location.topRows(rows), design.scale.topRows(rows), runner);
  const Track ahead = composite_track(fit, design.location.bottomRows(count),
                                      design.scale.bottomRows(count));
  const Index row = time - plan.start;
  for (Index k = 0; k < plan.tau.size(); ++k) {
    out.quantile.col(k).segment(row, count) =
        ahead.location + ahead.scale * fit.innovations.quantile(plan.tau[k]);
    out.excess.col(k).segment(row, count) =
        ahead.scale * fit.innovations.excess(plan.tau[k]);
  }
  out.coefficients.middleRows(row, count).rowwise() =
      composite_coefficients(fit, plan.tau).transpose();
  out.loss.segment(row, count).setConstant(fit.loss);
  out.converged.segment(row, count).setConstant(fit.converged ? 1 : 0);
}

}  // namespace

CompositeForecasts roll_composite(const CompositeModel& model,
                                  const MatrixView& raw,
                                  const CompositePlan& plan, Runner& runner,
                                  std::atomic<Index>& done) {
  const Index times = raw.rows() + 1 - plan.start;
  const Index levels = plan.tau.size();
  const auto terms = static_cast<Index>(model.terms.location.size() +
                                        model.terms.scale.size());
  const auto blank = [&](Index columns) {
    return Matrix::Constant(times, columns, NAN);
  };
  CompositeForecasts out{blank(levels), blank(levels), blank(terms + levels),
                         blank(1), blank(1)};
  const Index blocks = (times + plan.refit_every - 1) / plan.refit_every;
  runner.for_each(blocks, [&](Index block) {
    const Index row = block * plan.refit_every;
    const Index count = std::min(plan.refit_every, times - row);
    forecast_block(model, raw, plan, plan.start + row, count, runner, out);
    done += count;
  });
  return out;
}

}  // namespace qdar
