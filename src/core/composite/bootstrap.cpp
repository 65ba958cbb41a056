#include "core/composite/bootstrap.h"

#include "core/composite/fit.h"
#include "core/support/random.h"

namespace qdar {

std::vector<CompositeFit> bootstrap_composite(const CompositeModel& model,
                                              const MatrixView& data,
                                              bool around_shrunk, Index draws,
                                              Runner& runner,
                                              std::atomic<Index>& done) {
  const Design design = composite_design(data, model.terms);
  const Index rows = design.scale.rows() - 1;
  const auto y = data.col(0).tail(rows);
  const auto x = design.location.topRows(rows);
  const auto z = design.scale.topRows(rows);
  const CompositeFit centre = fit_composite(
      {model.terms, model.shares, around_shrunk, model.falls}, y, x, z, runner);
  const Track track = composite_track(centre, x, z);
  // If the series has no jump, then none of the days that are drawn is one.
  CompositeModel refitted = model;
  refitted.bound_jumps =
      centre.innovations.lower.bounded + centre.innovations.upper.bounded > 0;
  std::vector<CompositeFit> out(draws);
  runner.for_each(draws, [&](Index draw) {
    Random random(0, draw);
    Vector drawn(rows);
    for (Index t = 0; t < rows; ++t) {
      const auto day =
          static_cast<Index>(random.uniform() * static_cast<double>(rows));
      const double error = (y[day] - track.location[day]) / track.scale[day];
      // A stale price stays one.
      drawn[t] = y[day] == 0 ? 0 : track.location[t] + track.scale[t] * error;
    }
    out[draw] = fit_composite(refitted, drawn, x, z, runner);
    ++done;
  });
  return out;
}

}  // namespace qdar
