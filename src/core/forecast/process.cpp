#include "core/forecast/process.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/model/model.h"

namespace qdar {
namespace {

// About this many steps make one task, and pass between two interrupt checks.
constexpr Index kStepsPerTask = 512;

// One thread's working space.
class Walker {
 public:
  Walker(const QuantileProcess& process, const MatrixView& data, Index known,
         const std::vector<TermState>& start, Index steps)
      : process_(process),
        data_(data),
        lags_(memory(process.terms)),
        skipped_(known - lags_),
        start_(start),
        path_(lags_ + steps, process.series()),
        quantiles_(process.coefficients.rows()),
        scales_(quantiles_.size()),
        sorted_(process.grid.size()) {
    path_.topRows(lags_) = data.block(skipped_, 0, lags_, path_.cols());
  }

  // `first` points to the value of the first step, or is null.
  const Matrix& walk(const double* first, PathDraws draws, Runner& runner) {
    states_ = start_;
    if (first != nullptr) draws.skip();
    for (Index time = lags_; time < path_.rows(); ++time) {
      if ((time - lags_ + 1) % kStepsPerTask == 0) runner.check();
      update_quantiles(time);
      if (time == lags_ && first != nullptr) {
        path_(time, 0) = *first;
      } else {
        take_step(time, draws.level());
      }
    }
    return path_;
  }

 private:
  double value(const Term& term, Index position, Index time) {
    const double* column = term.column < path_.cols()
                               ? path_.col(term.column).data()
                               : data_.col(term.column).data() + skipped_;
    return term.step(states_[position], column + time);
  }

  void add_in_regime(double x, Index column, Index time) {
    const bool of_low = 2 * column < process_.coefficients.cols();
    for (Index k = 0; k < quantiles_.size(); ++k) {
      const double past =
          path_(time - static_cast<Index>(process_.delays[k]), 0);
      if ((past <= process_.thresholds[k]) == of_low) {
        quantiles_[k] += x * process_.coefficients(k, column);
      }
    }
  }

  void update_quantiles(Index time) {
    quantiles_.setZero();
    scales_.setZero();
    Index column = 0;
    for (const Term& term : process_.terms.location) {
      const double x = value(term, column, time);
      if (process_.delays.size() == 0) {
        quantiles_ += x * process_.coefficients.col(column);
      } else {
        add_in_regime(x, column, time);
      }
      ++column;
    }
    for (const Term& term : process_.terms.scale) {
      scales_ += value(term, column, time) * process_.coefficients.col(column);
      ++column;
    }
    quantiles_ += scales_.unaryExpr([](double h) { return signed_sqrt(h); });
  }

  [[nodiscard]] double level_of(Index series, double draw) const {
    const Matrix& days = process_.observed_levels;
    if (days.size() == 0) return draw;
    const double day = std::ceil(draw * static_cast<double>(days.cols())) - 1;
    return days(series, static_cast<Index>(day));
  }

  void take_step(Index time, double draw) {
    for (Index series = 0; series < path_.cols(); ++series) {
      sorted_ = quantiles_.segment(series * sorted_.size(), sorted_.size());
      QuantileGrid::rearrange(sorted_);
      path_(time, series) =
          process_.grid.quantile(sorted_, level_of(series, draw));
    }
  }

  const QuantileProcess& process_;
  const MatrixView& data_;
  Index lags_;
  Index skipped_;  // the observations before those that path_ holds
  const std::vector<TermState>& start_;
  std::vector<TermState> states_;
  Matrix path_;
  Vector quantiles_;
  Vector scales_;
  Vector sorted_;
};

}  // namespace

void draw_paths(const QuantileProcess& process, const PathStart& start,
                const Sampling& sampling, Runner& runner,
                std::atomic<Index>& done, Eigen::Ref<Matrix> paths) {
  const Index steps = start.burn_in + paths.rows();
  const Index series = process.series();
  const Index count = paths.cols() / series;
  const Index future = start.data.cols() > series ? steps - 1 : 0;
  const bool given = start.first.size() > 0;
  if (start.known < memory(process.terms) ||
      start.data.rows() < start.known + future || start.data.cols() < series ||
      (series > 1 && process.observed_levels.rows() != series) ||
      (given && start.first.size() != paths.cols())) {
    throw std::invalid_argument("A path reaches outside the data.");
  }
  const std::vector<TermState> states =
      states_before(start.data, process.terms, start.known);
  const Index per_task = kStepsPerTask / (steps + 1) + 1;
  const Index tasks = (count + per_task - 1) / per_task;
  runner.for_each(tasks, [&](Index task) {
    Walker walker(process, start.data, start.known, states, steps);
    const Index end = std::min(count, (task + 1) * per_task);
    for (Index i = task * per_task; i < end; ++i) {
      const double* first = given ? start.first.data() + i : nullptr;
      const Matrix& path = walker.walk(first, PathDraws(sampling, i), runner);
      for (Index l = 0; l < series; ++l) {
        paths.col(l * count + i) = path.col(l).tail(paths.rows());
      }
    }
    done += end - task * per_task;
  });
}

}  // namespace qdar
