#include "core/solver/quasi_newton.h"

#include <algorithm>
#include <utility>

#include "core/solver/slices.h"

namespace qdar {
namespace {

// The usual safeguards: the fraction of the promised gain that a step must
// deliver, and the bounds on each shortening.
constexpr double kSufficientGain = 1e-4;
constexpr double kShortest = 0.1;
constexpr double kLongest = 0.5;
constexpr int kTrials = 6;
// Below this fraction of the expected curvature, a step has met too few kinks
// to measure it. The next one is then twice as bold.
constexpr double kLeastCurvature = 0.05;

double sliced_loss(const SmoothLoss& loss, const Vector& theta,
                   Smoothing smoothing, double* gradient) {
  const Blocks& blocks = loss.rows.blocks;
  const Index slices = count_slices(blocks.count * kFloatLanes);
  if (slices < kSlicesWorthThreads) {
    return kernels().smooth_loss(blocks, theta.data(), loss.tilt, smoothing,
                                 gradient);
  }
  constexpr Index kSliceBlocks = kSliceRows / kFloatLanes;
  Vector losses(slices);
  Matrix gradients(theta.size(), slices);
  loss.runner.for_each(slices, [&](Index i) {
    Blocks part = blocks;
    part.values += i * kSliceBlocks * blocks.stride;
    part.count = std::min(kSliceBlocks, blocks.count - i * kSliceBlocks);
    losses[i] = kernels().smooth_loss(
        part, theta.data(), loss.tilt, smoothing,
        gradient != nullptr ? gradients.col(i).data() : nullptr);
  });
  if (gradient != nullptr) {
    Eigen::Map<Vector>(gradient, theta.size()) = gradients.rowwise().sum();
  }
  return losses.sum();
}

}  // namespace

double SmoothLoss::operator()(const Vector& theta, Smoothing smoothing,
                              double* gradient) const {
  double loss = sliced_loss(*this, theta, smoothing, gradient) / rows.fraction;
  if (gradient != nullptr && rows.fraction != 1) {
    Eigen::Map<Vector>(gradient, theta.size()) /= rows.fraction;
  }
  for (Index j = 0; j < static_cast<Index>(penalties.size()); ++j) {
    const SmoothPenalty& one = penalties[j];
    const double width = smoothing.kink * one.reach;
    const double side = std::clamp(theta[j] / width, -1.0, 1.0);
    const double spring =
        one.ridge + (one.sign * theta[j] < 0 ? 0.5 * one.wall / width : 0);
    loss += one.lasso * side * (theta[j] - 0.5 * side * width) +
            spring * theta[j] * theta[j];
    if (gradient != nullptr)
      gradient[j] += one.lasso * side + 2 * spring * theta[j];
  }
  return loss;
}

QuasiNewton::QuasiNewton(const SmoothLoss& objective, Vector theta,
                         Matrix inverse_hessian)
    : objective_(objective),
      theta_(std::move(theta)),
      inverse_hessian_(std::move(inverse_hessian)),
      gradient_(theta_.size()),
      direction_(theta_.size()),
      trial_(theta_.size()),
      trial_gradient_(theta_.size()),
      bent_(theta_.size()) {}

void QuasiNewton::smooth(Smoothing smoothing) {
  smoothing_ = smoothing;
  loss_ = objective_(theta_, smoothing_, gradient_.data());
}

bool QuasiNewton::step() {
  direction_.noalias() = -inverse_hessian_.transpose().lazyProduct(gradient_);
  const double slope = direction_.dot(gradient_);
  if (!(slope < 0)) return false;
  double length = 1;
  for (int trial = 0;; ++trial) {
    if (trial == kTrials) return false;
    trial_ = theta_ + length * direction_;
    const double loss = objective_(trial_, smoothing_, trial_gradient_.data());
    const double rise = loss - loss_;
    if (rise < kSufficientGain * length * slope) {
      loss_ = loss;
      break;
    }
    const double parabola = -0.5 * length * slope / (rise - length * slope);
    length *= parabola > kShortest ? std::min(parabola, kLongest) : kShortest;
  }
  direction_ *= length;
  gradient_ = trial_gradient_ - gradient_;
  update(-length * slope);
  theta_.swap(trial_);
  gradient_.swap(trial_gradient_);
  return true;
}

// direction_ holds the step, and gradient_ the change of the gradient.
void QuasiNewton::update(double expected) {
  const double curvature = direction_.dot(gradient_);
  if (!(curvature > kLeastCurvature * expected)) {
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

}  // namespace qdar
