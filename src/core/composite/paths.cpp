#include "core/composite/paths.h"

#include <algorithm>
#include <vector>

namespace qdar {
namespace {

// A task draws about this many steps, and a long path looks up as often.
constexpr Index kTaskSteps = 16384;

struct Moments {
  double location;
  double scale;
};

// Walks one path after another from the end of the same history.
class Walker {
 public:
  Walker(const Terms& terms, const CompositeFit& fit, const MatrixView& data,
         const std::vector<TermState>& states, Index steps)
      : terms_(terms),
        fit_(fit),
        known_(memory(terms)),
        values_(known_ + steps, data.cols()),
        factors_(fit.gamma),
        states_(states) {
    values_.topRows(known_) = data.bottomRows(known_);
    for (Index j = 0; j < factors_.size(); ++j) {
      factors_[j] *= side_factor(terms.scale[j]);
    }
    opening_ = look(0);
    opened_ = states_;
  }

  // What is known before `step`. The steps of a path must come in order.
  Moments before(Index step) {
    if (step > 0) return look(step);
    std::copy(opened_.begin(), opened_.end(), states_.begin());
    return opening_;
  }

  double& value(Index step, Index column) {
    return values_(known_ + step, column);
  }

 private:
  Moments look(Index step) {
    TermState* state = states_.data();
    const auto next = [&](const Term& term) {
      return term.step(*state++, &value(step, term.column));
    };
    double linear = 0;
    for (Index j = 0; j < fit_.phi.size(); ++j) {
      linear += fit_.phi[j] * next(terms_.location[j]);
    }
    const double long_run = next(terms_.scale.front());
    double variance = factors_[0] * long_run;
    for (Index j = 1; j < factors_.size(); ++j) {
      variance += factors_[j] * next(terms_.scale[j]);
    }
    const double scale = CompositeFit::scale(variance, long_run);
    return {fit_.location(linear, scale), scale};
  }

  const Terms& terms_;
  const CompositeFit& fit_;
  Index known_;
  Matrix values_;
  Vector factors_;
  std::vector<TermState> states_;
  std::vector<TermState> opened_;
  Moments opening_{};
};

Index day_of_rank(const MatrixView& days, double innovation) {
  const double* sorted = days.data();
  return std::lower_bound(sorted, sorted + days.rows() - 1, innovation) -
         sorted;
}

}  // namespace

void draw_composite_paths(const Terms& terms, const CompositeFit& fit,
                          const MatrixView& data, const MatrixView& days,
                          const VectorView& first, const Sampling& sampling,
                          Runner& runner, Eigen::Ref<Matrix> paths) {
  const Index steps = paths.rows();
  const Index batch = std::max<Index>(kTaskSteps / steps, 1);
  const auto states = states_before(data, terms, data.rows());
  const auto walk = [&](Walker& walker, Index path) {
    PathDraws draws(sampling, path);
    for (Index step = 0; step < steps; ++step) {
      if (step % kTaskSteps == kTaskSteps - 1) runner.check();
      const auto [location, scale] = walker.before(step);
      const double level = draws.level();
      const bool given = step == 0 && first.size() > 0;
      const double value =
          given ? first[path]
                : location + scale * fit.innovations.quantile(level);
      paths(step, path) = walker.value(step, 0) = value;
      if (data.cols() == 1) continue;
      const Index day =
          given ? day_of_rank(days, (value - location) / scale)
                : static_cast<Index>(level * static_cast<double>(days.rows()));
      for (Index j = 1; j < data.cols(); ++j) {
        walker.value(step, j) = scale * days(day, j);
      }
    }
  };
  runner.for_each((paths.cols() + batch - 1) / batch, [&](Index task) {
    runner.check();
    Walker walker(terms, fit, data, states, steps);
    const Index end = std::min((task + 1) * batch, paths.cols());
    for (Index path = task * batch; path < end; ++path) walk(walker, path);
  });
}

}  // namespace qdar
