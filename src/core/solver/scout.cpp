#include "core/solver/scout.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/support/random.h"

namespace qdar {
namespace {

// BFGS with a backtracking line search.
class QuasiNewton {
 public:
  QuasiNewton(const Blocks& blocks, float tilt, Vector theta,
              Matrix inverse_hessian)
      : blocks_(blocks),
        tilt_(tilt),
        theta_(std::move(theta)),
        inverse_hessian_(std::move(inverse_hessian)),
        gradient_(theta_.size()),
        direction_(theta_.size()),
        trial_(theta_.size()),
        trial_gradient_(theta_.size()),
        bent_(theta_.size()) {}

  void smooth(Smoothing smoothing) {
    smoothing_ = smoothing;
    loss_ = evaluate(theta_, gradient_);
  }

  // Returns false if it found no lower point.
  bool step() {
    direction_.noalias() = -inverse_hessian_.transpose().lazyProduct(gradient_);
    const double slope = direction_.dot(gradient_);
    if (!(slope < 0)) return false;
    double length = 1;
    for (int trial = 0;; ++trial) {
      if (trial == 6) return false;
      trial_ = theta_ + length * direction_;
      const double loss = evaluate(trial_, trial_gradient_);
      const double rise = loss - loss_;
      if (rise < 1e-4 * length * slope) {
        loss_ = loss;
        break;
      }
      const double parabola = -0.5 * length * slope / (rise - length * slope);
      length *= parabola > 0.1 ? std::min(parabola, 0.5) : 0.1;
    }
    direction_ *= length;
    gradient_ = trial_gradient_ - gradient_;
    update(-length * slope);
    theta_.swap(trial_);
    gradient_.swap(trial_gradient_);
    return true;
  }

  double loss() const { return loss_; }
  Vector& theta() { return theta_; }

 private:
  double evaluate(const Vector& theta, Vector& gradient) const {
    return kernels().smooth_loss(blocks_, theta.data(), tilt_, smoothing_,
                                 gradient.data());
  }

  // direction_ holds the step, and gradient_ the change of the gradient.
  void update(double expected) {
    const double curvature = direction_.dot(gradient_);
    if (!(curvature > 0.05 * expected)) {
      inverse_hessian_ *= 2;
      return;
    }
    bent_.noalias() = inverse_hessian_.transpose().lazyProduct(gradient_);
    const double stretch = 0.5 * (1 + bent_.dot(gradient_) / curvature);
    bent_ = (stretch * direction_ - bent_) / curvature;
    for (Index j = 0; j < theta_.size(); ++j) {
      inverse_hessian_.col(j) += direction_ * bent_[j] + bent_ * direction_[j];
    }
  }

  Blocks blocks_;
  float tilt_;
  Smoothing smoothing_{1, 1};
  double loss_ = 0;
  Vector theta_;
  Matrix inverse_hessian_;
  Vector gradient_;
  Vector direction_;
  Vector trial_;
  Vector trial_gradient_;
  Vector bent_;
};

constexpr Smoothing kSharp{1e-7F, 1e-14F};

}  // namespace

Scout::Scout(const Sketch& sketch, double tau, Runner& runner)
    : sketch_(sketch),
      runner_(runner),
      tilt_(static_cast<float>(tau - 0.5)),
      variance_(std::max(0.25 - static_cast<double>(tilt_) * tilt_, 1e-7)),
      density_(variance_ / sketch.spread()),
      error_(std::sqrt(variance_ / sketch.effective_rows()) / density_),
      loss_unit_(0.5 * density_ * error_ * error_) {}

Vector Scout::first_start() const {
  const double odds = std::pow(0.5 + std::abs(tilt_), 2) / variance_;
  double level = sketch_.centre() +
                 sketch_.spread() * std::copysign(std::log(odds), tilt_);
  if (std::abs(level) < error_) level = std::copysign(error_, level);
  Vector theta = Vector::Zero(sketch_.gram().cols());
  theta.tail(sketch_.profile().size()) =
      level * std::abs(level) * sketch_.profile();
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

double Scout::signal(const Vector& theta) const {
  return root_size(theta) / error_;
}

// F, where F F' / density is about the inverse Hessian of the expected loss.
Matrix Scout::metric_factor(const Vector& theta) const {
  Matrix factor = sketch_.inverse_factor();
  factor.bottomRows(sketch_.profile().size()) *=
      2 * std::max(root_size(theta), error_);
  return factor;
}

double Scout::calm_signal(const Vector& theta) const {
  const Index constant = theta.size() - sketch_.profile().size();
  return std::abs(theta[constant]) /
         (error_ * metric_factor(theta).row(constant).norm());
}

double Scout::distance(const Vector& theta, const Vector& other) const {
  Vector change = other - theta;
  change.tail(sketch_.profile().size()) /=
      2 * std::max(root_size(theta), error_);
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
    // Local minima differ more in their scale than in their location.
    shock[j] = std::sqrt(12.0) * (random.uniform() - 0.5) * radius * error_ *
               (j < location_terms ? 0.6 : sketch_.orientation());
  }
  return theta + metric_factor(theta).lazyProduct(shock);
}

double Scout::loss(const Vector& theta) const {
  Vector gradient(theta.size());
  return kernels().smooth_loss(sketch_.blocks(), theta.data(), tilt_, kSharp,
                               gradient.data());
}

Probe Scout::descend(Vector theta, const Probe* rival, double blur) const {
  const Matrix factor = metric_factor(theta);
  const double size = std::max(root_size(theta), error_);
  QuasiNewton search(sketch_.blocks(), tilt_, std::move(theta),
                     factor.lazyProduct(factor.transpose()) / density_);
  const auto terms = static_cast<double>(factor.cols());
  constexpr int kStages = 4;
  // All five shrink from stage to stage. A stage ends after two steps that gain
  // less than `small`; the descent ends if it is then within `same` of the
  // rival, or above it by more than `margin`.
  double kink = 0.15 * error_;
  double cusp = blur * size * error_;
  double small = 0.012 * loss_unit_;
  double margin = 0.3 * loss_unit_ * std::sqrt(terms);
  double same = 0.12;
  double sharp = 0;
  for (int stage = 0; stage < kStages; ++stage) {
    runner_.check();
    search.smooth(
        {static_cast<float>(kink), static_cast<float>(cusp) + kSharp.cusp});
    int idle = 0;
    for (int step = 0; step < 12 + terms && idle < 2; ++step) {
      const double before = search.loss();
      if (!search.step()) break;
      idle = before - search.loss() < small ? idle + 1 : 0;
    }
    sharp = loss(search.theta());
    if (rival != nullptr && sharp > rival->loss) {
      if (distance(rival->theta, search.theta()) < same)
        return {std::move(search.theta()), sharp};
      if (sharp > rival->loss + margin) break;
    }
    same *= 0.3;
    kink *= 0.25;
    cusp *= 0.1;
    small *= 0.2;
    margin *= 0.3;
  }
  return {std::move(search.theta()), sharp};
}

}  // namespace qdar
