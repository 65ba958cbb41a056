#include "core/composite/rolling.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/composite/calendar.h"
#include "core/composite/fit.h"
#include "core/composite/known_days.h"
#include "core/composite/sample.h"

namespace qdar {
namespace {

// A window, and after it the rows that its forecasts go on from.
struct Block {
  const CompositePlan& plan;
  const Terms& terms;
  MatrixView raw;
  Index begin;      // its first row in the whole series
  Index known;      // the rows of the window
  double strength;  // of the calendar in the window
};

// Some of the first `end` rows of a block, each over its factor.
struct Sample {
  Sample(const Block& block, Index end, std::vector<Index> trading)
      : block(block), end(end), rows(std::move(trading)) {
    const CompositePlan& plan = block.plan;
    if (block.strength > 0 || plan.has_events) {
      const KnownDays known{plan.days.middleRows(block.begin, end),
                            plan.calendar, block.strength};
      days.emplace(block.raw.col(0).head(end), known, rows, block.known);
      rows = days->open_rows();
    }
    data.resize(static_cast<Index>(rows.size()), block.raw.cols());
    for (Index i = 0; i < data.rows(); ++i) {
      data.row(i) = block.raw.row(rows[i]);
      if (days) data.row(i) /= days->factors()[rows[i]];
    }
    data = composite_data(data);
  }

  // The track of the last `count` times up to `end`. At a row that is left
  // out, it waits for the next.
  [[nodiscard]] Track last(const CompositeFit& fit, const Design& design,
                           Index count) const {
    const auto rows_from = [&](Index time) {
      return rows.end() - std::lower_bound(rows.begin(), rows.end(), time);
    };
    const Index first = end + 1 - count;
    const Index length = rows_from(first) + 1;
    const Track own = composite_track(fit, design.location.bottomRows(length),
                                      design.scale.bottomRows(length));
    Track track{Vector(count), Vector(count)};
    for (Index time = first; time <= end; ++time) {
      const Index row = block.begin + time - block.plan.start;
      const double factor =
          days ? days->ahead(block.plan.expected, row, time) : 1;
      const Index at = length - 1 - rows_from(time);
      track.location[time - first] = factor * own.location[at];
      track.scale[time - first] = factor * own.scale[at];
    }
    return track;
  }

  const Block& block;
  Index end;
  std::vector<Index> rows;
  std::optional<DayFactors> days;
  Matrix data;
};

// The track of the last `count` times up to the one after the block, on the
// rows from `first` on. A run is no halt until it is long enough, so a time
// within one takes a pass over its own past.
Track track_ahead(const CompositeFit& fit, const Block& block, Index first,
                  Index count) {
  Track ahead{Vector(count), Vector(count)};
  for (Index end = block.raw.rows(); count > 0;) {
    std::vector<Index> rows = trading_rows(block.raw.col(0).head(end));
    rows.erase(rows.begin(), std::lower_bound(rows.begin(), rows.end(), first));
    Index times = 1;
    const auto kept = [&](Index back) {
      return back <= static_cast<Index>(rows.size()) &&
             rows.end()[-back] == end - back;
    };
    while (times < count && kept(times) && kept(times + 1)) ++times;
    const Sample sample(block, end, std::move(rows));
    const Track track =
        sample.last(fit, composite_design(sample.data, block.terms), times);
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
  const Index known = time - begin;
  const auto y = raw.col(0).segment(begin, known);
  const std::vector<Index> current = current_rows(y, plan.needed);
  if (static_cast<Index>(current.size()) < plan.needed) return;
  const double strength =
      plan.calendar > 0 ? calendar_strength(y, plan.days.block(begin, 1, known,
                                                               plan.calendar))
                        : 0;
  const Block block{
      plan,  model.terms, raw.middleRows(begin, known + count - 1),
      begin, known,       strength};
  const Sample sample(block, known, current);
  if (sample.data.rows() < plan.needed) return;
  const Design design = composite_design(sample.data, model.terms);
  const Index rows = design.scale.rows() - 1;
  const CompositeFit fit = fit_composite(model, sample.data.col(0).tail(rows),
                                         design.location.topRows(rows),
                                         design.scale.topRows(rows), runner);
  const Track ahead = count == 1
                          ? sample.last(fit, design, 1)
                          : track_ahead(fit, block, current.front(), count);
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
