#include "core/forecast/rolling.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

#include "core/forecast/scale.h"
#include "core/forecast/shortfall.h"
#include "core/model/model.h"

namespace qdar {
namespace {

// A chain begins with a fresh search, and then hands its solutions forward in
// time only. Its length is fixed, so neither the threads nor the future of the
// series can change a forecast.
constexpr Index kChainLength = 48;

// Windows that differ by more rows than this share too little to be followed.
constexpr Index kLongestLink = 5;

int sign(double x) { return static_cast<int>(x > 0) - static_cast<int>(x < 0); }

class Chain {
 public:
  Chain(const MatrixView& data, const RollingPlan& plan, const Control& control,
        Runner& runner, Forecasts& out)
      : data_(data),
        plan_(plan),
        memory_(memory(plan.terms)),
        solver_(control, runner),
        out_(out),
        minima_(plan.tau.size()),
        efficient_minima_(plan.tau.size()) {}

  // Fits the window before `origin`, and forecasts `count` times from there.
  void refit(Index origin, Index count) {
    load_window(origin, count);
    const auto y = window_.col(0).segment(memory_, rows_);
    const auto x = design_.location.topRows(rows_);
    const auto z = design_.scale.topRows(rows_);
    const Problem problem(y, x, z, weights_);
    const double center = out_.center[origin - plan_.start];
    const Vector observed = y.array() + center;
    const ScaleRule rule(plan_.terms, plan_.scales.size(), design_.location,
                         observed, center, weights_);
    sided_ = has_usual_side(observed);
    for (Index level = 0; level < plan_.tau.size(); ++level) {
      const Solution* fit = follow(problem, origin, level, minima_[level]);
      if (fit != nullptr && plan_.efficient) {
        const Vector weights = efficient_weights(z, fit->theta.tail(z.cols()));
        fit = follow(Problem(y, x, z, weights), origin, level,
                     efficient_minima_[level]);
      }
      if (fit != nullptr) record(*fit, rule, origin, count, level);
    }
  }

 private:
  void load_window(Index origin, Index count) {
    const Index begin =
        plan_.window == 0 ? 0 : std::max<Index>(0, origin - plan_.window);
    const Index length = origin - begin;
    shift_ = begin - begin_;
    begin_ = begin;
    rows_ = length - memory_;
    window_ = data_.middleRows(begin, length + count - 1);
    Vector scales = plan_.scales;
    for (Index series = 0; series < scales.size(); ++series) {
      const double mean =
          plan_.center ? window_.col(series).head(length).mean() : 0;
      window_.col(series).array() -= mean;
      if (series == 0) {
        out_.center.segment(origin - plan_.start, count).setConstant(mean);
      }
      if (std::isnan(scales[series])) {
        scales[series] = robust_scale(window_.col(series).head(length));
      }
    }
    for (Index j = 0; j < plan_.centred_regressors; ++j) {
      auto regressor = window_.col(scales.size() + j).array();
      // It may be missing among the lags.
      const auto known = regressor.head(length).isFinite();
      regressor -= known.select(regressor.head(length), 0).sum() /
                   static_cast<double>(known.count());
    }
    design_ = build_design(window_, plan_.terms, memory_, rows_ + count);
    if (plan_.given_weights.size() > 0) {
      weights_ = plan_.given_weights.segment(begin + memory_, rows_);
    } else {
      weights_.resize(rows_);
      fill_weights(window_.topRows(length), plan_.terms, memory_,
                   plan_.weighting, scales, weights_);
    }
  }

  const Solution* follow(const Problem& problem, Index origin, Index level,
                         std::vector<Solution>& minima) {
    if (!problem.full_rank() || plan_.refit_every > kLongestLink) {
      minima.clear();
    }
    if (!problem.full_rank()) return nullptr;
    for (Solution& minimum : minima) {
      std::vector<Pinned>& pinned = minimum.pinned;
      for (Pinned& pin : pinned) pin.row -= shift_;
      pinned.erase(
          std::remove_if(pinned.begin(), pinned.end(),
                         [](const Pinned& pin) { return pin.row < 0; }),
          pinned.end());
    }
    solver_.follow(problem, plan_.tau[level], origin / plan_.refit_every,
                   minima);
    return minima.data();
  }

  void record(const Solution& fit, const ScaleRule& rule, Index origin,
              Index count, Index level) {
    const Index first = origin - plan_.start;
    const Index locations = design_.location.cols();
    mean_.noalias() = design_.location * fit.theta.head(locations);
    mean_.array() += out_.center[first];
    h_.noalias() = design_.scale * fit.theta.tail(design_.scale.cols());
    const Vector scale =
        rule.scale_part(design_.location, fit.theta.head(locations), h_);
    Index signs = 0;
    Index scale_side = 0;
    for (Index t = 0; t < rows_; ++t) {
      // m + S_Q(h) has the sign of m |m| + h, which takes no square root.
      signs += sign(mean_[t] * std::abs(mean_[t]) + h_[t]);
      scale_side += sign(scale[t]);
    }
    const double side =
        sided_ ? static_cast<double>(signs) / static_cast<double>(rows_) : 0;
    const MeanExcess excess =
        plan_.shortfall ? window_excess(scale, out_.center[first], level)
                        : MeanExcess{};
    const FitStatus status =
        fit.converged ? FitStatus::kConverged : FitStatus::kNotConverged;
    for (Index i = 0; i < count; ++i) {
      const Index at = first + i;
      const double h = scale[rows_ + i];
      out_.quantile(at, level) = mean_[rows_ + i] + signed_sqrt(h_[rows_ + i]);
      out_.excess(at, level) = excess.at(h);
      out_.side(at, level) = side;
      out_.turned(at, level) = static_cast<int>(sign(h) * scale_side < 0);
      out_.loss(at, level) = fit.loss;
      out_.status(at, level) = static_cast<int>(status);
      out_.coefficients.col(level * out_.center.size() + at) = fit.theta;
    }
  }

  [[nodiscard]] MeanExcess window_excess(const Vector& scale, double center,
                                         Index level) const {
    const auto h = h_.head(rows_);
    const Vector residuals = window_.col(0).segment(memory_, rows_).array() +
                             center - mean_.head(rows_).array() -
                             h.unaryExpr(&signed_sqrt).array();
    return mean_excess(residuals, scale.head(rows_), weights_,
                       plan_.tau[level]);
  }

  const MatrixView& data_;
  const RollingPlan& plan_;
  Index memory_;
  Solver solver_;
  Forecasts& out_;
  std::vector<std::vector<Solution>> minima_;
  std::vector<std::vector<Solution>> efficient_minima_;
  Matrix window_;
  Design design_;
  Vector weights_;
  Vector mean_;  // X phi, with the window's centre added back
  Vector h_;
  Index begin_ = 0;
  Index shift_ = 0;
  Index rows_ = 0;
  bool sided_ = true;
};

}  // namespace

Forecasts roll(const MatrixView& data, const RollingPlan& plan,
               const Control& control, Runner& runner,
               std::atomic<Index>& done) {
  const Index lags = memory(plan.terms);
  if (plan.start <= lags || plan.start > data.rows() || plan.refit_every < 1 ||
      (plan.window != 0 && plan.window <= lags)) {
    throw std::invalid_argument("A window has no observations to fit.");
  }
  const Index times = data.rows() + 1 - plan.start;
  const Index levels = plan.tau.size();
  const auto terms =
      static_cast<Index>(plan.terms.location.size() + plan.terms.scale.size());
  const double missing = std::numeric_limits<double>::quiet_NaN();
  const Matrix blank = Matrix::Constant(times, levels, missing);
  Forecasts out{blank,
                blank,
                blank,
                Eigen::MatrixXi::Zero(times, levels),
                blank,
                Eigen::MatrixXi::Constant(
                    times, levels, static_cast<int>(FitStatus::kRankDeficient)),
                Vector(times),
                Matrix::Constant(terms, times * levels, missing)};

  const Index span =
      plan.refit_every * (plan.refit_every > kLongestLink ? 1 : kChainLength);
  const Index chains = (times + span - 1) / span;
  runner.for_each(chains, [&](Index turn) {
    // The longest windows go first, and so keep no thread waiting.
    const Index task = chains - 1 - turn;
    Chain chain(data, plan, control, runner, out);
    const Index end = plan.start + std::min(times, (task + 1) * span);
    for (Index origin = plan.start + task * span; origin < end;
         origin += plan.refit_every) {
      runner.check();
      const Index count = std::min(plan.refit_every, end - origin);
      chain.refit(origin, count);
      done += count;
    }
  });
  return out;
}

}  // namespace qdar
