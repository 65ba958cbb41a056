#include "core/solver/scout.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/solver/tuning.h"
#include "core/support/random.h"

namespace qdar {
namespace {

constexpr Smoothing kSharp{1e-7F, 1e-14F};

// A quantity of a probe that shrinks from stage to stage.
class Shrinking {
 public:
  Shrinking(tuning::Schedule schedule, double unit)
      : value_(schedule.first * unit), factor_(schedule.factor) {}
  double value() const { return value_; }
  void shrink() { value_ *= factor_; }

 private:
  double value_;
  double factor_;
};

}  // namespace

Scout::Scout(const Problem& problem, const Sketch::Part& rows, double tau,
             Runner& runner)
    : problem_(problem),
      sketch_(problem.sketch()),
      runner_(runner),
      tilt_(static_cast<float>(tau - 0.5)),
      variance_(std::max(0.25 - static_cast<double>(tilt_) * tilt_, 1e-7)),
      density_(variance_ / sketch_.spread()),
      error_(std::sqrt(variance_ / (rows.fraction * sketch_.effective_rows())) /
             density_),
      loss_unit_(0.5 * density_ * error_ * error_),
      objective_{rows, runner, tilt_, {}} {
  if (!problem.restrictions().fixes_only()) add_penalties();
}

void Scout::add_penalties() {
  const Restrictions& restrictions = problem_.restrictions();
  Vector reach =
      sketch_.gram().diagonal().cwiseMax(1e-20).cwiseSqrt().cwiseInverse();
  reach.tail(sketch_.profile().size()) *= root_slope(first_start());
  for (Index j = 0; j < reach.size(); ++j) {
    const double unit = problem_.units()[j];
    const double rescale = unit / sketch_.loss_scale();
    // The wall is as steep as the loss a standard error from its minimum.
    objective_.penalties.push_back({restrictions.lasso_on(j) * rescale,
                                    restrictions.ridge_on(j) * rescale * unit,
                                    restrictions.sign_of(j), reach[j],
                                    density_ * error_ / reach[j]});
  }
}

// The smoothed loss lets a coefficient lean a little over its bound.
Vector Scout::within_bounds(Vector theta) const {
  for (Index j = 0; j < theta.size(); ++j) {
    if (problem_.restrictions().sign_of(j) * theta[j] < 0) theta[j] = 0;
  }
  return theta;
}

// The quantile of the logistic distribution that matches y, kept off 0.
double Scout::level() const {
  const double odds = std::pow(0.5 + std::abs(tilt_), 2) / variance_;
  const double level = sketch_.centre() +
                       sketch_.spread() * std::copysign(std::log(odds), tilt_);
  return std::abs(level) < error_ ? std::copysign(error_, level) : level;
}

Vector Scout::first_start() const {
  const double whole = level();
  Vector theta = Vector::Zero(sketch_.gram().cols());
  theta.tail(sketch_.profile().size()) =
      whole * std::abs(whole) * sketch_.profile();
  return with_fixed(std::move(theta));
}

Vector Scout::valley_start(const Valley& valley, int place) const {
  const double whole = level();
  const double root = tuning::kValleyUnit *
                      std::sinh(tuning::kValleyStep * place) *
                      std::copysign(sketch_.spread(), whole);
  Vector theta = first_start();
  theta.head(valley.phi.size()) += (whole - root) * valley.phi;
  theta.tail(valley.gamma.size()) +=
      (root * std::abs(root) - whole * std::abs(whole)) * valley.gamma;
  return with_fixed(std::move(theta));
}

Vector Scout::with_fixed(Vector theta) const {
  const Restrictions& restrictions = problem_.restrictions();
  for (Index j = 0; j < theta.size(); ++j) {
    if (restrictions.holds(j)) {
      theta[j] =
          static_cast<float>(restrictions.fixed[j] / problem_.units()[j]);
    }
  }
  return theta;
}

// The fourth root of the mean of h_t^2.
double Scout::root_size(const Vector& theta) const {
  const Index scale_terms = sketch_.profile().size();
  const auto gamma = theta.tail(scale_terms);
  const double square =
      gamma.dot(sketch_.gram()
                    .bottomRightCorner(scale_terms, scale_terms)
                    .lazyProduct(gamma));
  return std::sqrt(std::sqrt(std::max(square, 0.0)));
}

// How far h_t must move to move S_Q(h_t) by 1, in a typical row.
double Scout::root_slope(const Vector& theta) const {
  return 2 * std::max(root_size(theta), error_);
}

double Scout::signal(const Vector& theta) const {
  return root_size(theta) / error_;
}

// F, where F F' / density is about the inverse Hessian of the expected loss.
Matrix Scout::metric_factor(const Vector& theta) const {
  Matrix factor = sketch_.inverse_factor();
  factor.bottomRows(sketch_.profile().size()) *= root_slope(theta);
  return factor;
}

double Scout::calm_signal(const Vector& theta) const {
  const Index constant = theta.size() - sketch_.profile().size();
  const double spread =
      problem_.restrictions().holds(constant)
          ? root_slope(theta) / std::sqrt(sketch_.gram()(constant, constant))
          : metric_factor(theta).row(constant).norm();
  return std::abs(theta[constant]) / (error_ * spread);
}

double Scout::distance(const Vector& theta, const Vector& other) const {
  Vector change = other - theta;
  change.tail(sketch_.profile().size()) /= root_slope(theta);
  const double square = change.dot(sketch_.gram().lazyProduct(change));
  return std::sqrt(std::max(square, 0.0)) / error_;
}

Vector Scout::start_near(const Vector& theta, double radius,
                         std::uint64_t draw) const {
  Random random(1, draw);
  const Index location_terms = theta.size() - sketch_.profile().size();
  Vector shock(theta.size());
  for (Index j = 0; j < theta.size(); ++j) {
    // Uniform with variance 1: no logarithm, so the same on every platform.
    shock[j] = std::sqrt(12.0) * (random.uniform() - 0.5) * radius * error_ *
               (j < location_terms ? 1 : sketch_.orientation());
  }
  return theta + metric_factor(theta).lazyProduct(shock);
}

double Scout::loss(const Vector& theta) const {
  return objective_(theta, kSharp, nullptr);
}

bool Scout::smooth_enough(const Vector& theta) const {
  return sketch_.thinned() && calm_signal(theta) > tuning::kSmoothSignal;
}

Probe Scout::probe(Vector theta, const Probe* rival) const {
  const Matrix factor = metric_factor(theta);
  const auto terms = static_cast<double>(problem_.free_terms());
  Shrinking kink(tuning::kKink, error_);
  Shrinking cusp(tuning::kCusp, root_slope(theta) / 2 * error_);
  Shrinking small(tuning::kSmallGain, loss_unit_);
  Shrinking same(tuning::kSamePlace, 1);
  Shrinking hopeless(tuning::kHopeless, loss_unit_ * std::sqrt(terms));
  QuasiNewton search(objective_, std::move(theta),
                     factor.lazyProduct(factor.transpose()) / density_);
  Probe probe;
  for (int stage = 0; stage < tuning::kStages; ++stage) {
    runner_.check();
    search.smooth({static_cast<float>(kink.value()),
                   static_cast<float>(cusp.value()) + kSharp.cusp});
    int idle = 0;
    for (int step = 0;
         step < tuning::kBaseSteps + terms && idle < tuning::kIdleSteps;
         ++step) {
      const double before = search.loss();
      if (!search.step()) break;
      idle = before - search.loss() < small.value() ? idle + 1 : 0;
    }
    probe.theta = within_bounds(search.theta());
    probe.loss = loss(probe.theta);
    if (smooth_enough(probe.theta)) break;
    if (rival != nullptr && probe.loss > rival->loss &&
        (probe.loss > rival->loss + hopeless.value() ||
         distance(rival->theta, probe.theta) < same.value())) {
      break;
    }
    for (Shrinking* one : {&kink, &cusp, &small, &same, &hopeless})
      one->shrink();
  }
  return probe;
}

}  // namespace qdar
