#include "core/composite/rolling.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/composite/fit.h"
#include "core/composite/sample.h"

namespace qdar {
namespace {

// The design of some rows of `raw`, whose last row is for the time after them.
struct Sample {
  Sample(const MatrixView& raw, const std::vector<Index>& rows,
         const Terms& terms)
      : data(rows.size(), raw.cols()) {
    for (Index i = 0; i < data.rows(); ++i) data.row(i) = raw.row(rows[i]);
    data = composite_data(data);
    design = composite_design(data, terms);
  }

  // The track of the last `count` rows of the design.
  [[nodiscard]] Track last(const CompositeFit& fit, Index count) const {
    return composite_track(fit, design.location.bottomRows(count),
                           design.scale.bottomRows(count));
  }

  Matrix data;
  Design design;
};

// The track of the last `count` times up to the one after `raw`, on the rows
// from `first` on. A run is no halt until it is long enough, so a time within
// one takes a pass over its own past.
Track track_ahead(const CompositeFit& fit, const Terms& terms,
                  const MatrixView& raw, Index first, Index count) {
  Track ahead{Vector(count), Vector(count)};
  for (Index end = raw.rows(); count > 0;) {
    std::vector<Index> rows = trading_rows(raw.col(0).head(end));
    rows.erase(rows.begin(), std::lower_bound(rows.begin(), rows.end(), first));
    Index times = 1;
    const auto kept = [&](Index back) {
      return back <= static_cast<Index>(rows.size()) &&
             rows.end()[-back] == end - back;
    };
    while (times < count && kept(times) && kept(times + 1)) ++times;
    const Track track = Sample(raw, rows, terms).last(fit, times);
    count -= times;
    end -= times;
    ahead.location.segment(count, times) = track.location;
    ahead.scale.segment(count, times) = track.scale;
  }
  return ahead;
}

// Fits the window before `time`, and forecasts `count` times from there on.
void forecast_block(const CompositeModel& model, const MatrixView& raw,
                    const CompositePlan& plan, Index time, Index count,
                    Runner& runner, CompositeForecasts& out) {
  const Index begin =
      plan.window > 0 ? std::max<Index>(time - plan.window, 0) : 0;
  const auto block = raw.middleRows(begin, time + count - 1 - begin);
  const std::vector<Index> known =
      current_rows(block.col(0).head(time - begin), plan.needed);
  if (static_cast<Index>(known.size()) < plan.needed) return;
  const Sample sample(block, known, model.terms);
  const Index rows = sample.design.scale.rows() - 1;
  const CompositeFit fit =
      fit_composite(model, sample.data.col(0).tail(rows),
                    sample.design.location.topRows(rows),
                    sample.design.scale.topRows(rows), runner);
  const Track ahead =
      count == 1 ? sample.last(fit, 1)
                 : track_ahead(fit, model.terms, block, known.front(), count);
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
