#include "core/smooth/fit.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/composite/innovation_fit.h"
#include "core/composite/minimiser.h"
#include "core/model/weights.h"
#include "core/support/sample_quantile.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// The constant's gamma is this much above what the search sees, so that no
// scale is 0.
constexpr double kLeastConstant = 1e-6;
// A gamma or a scaled error below this is 0 but for rounding.
constexpr double kRounding = 1e-9;
// A search that stops short starts again with fresh curvature, up to this
// often.
constexpr int kSearches = 5;

// The check function is a parabola within this many standard deviations of 0.
// The bias that this leaves falls faster than the standard errors do.
double kink_width(Index rows) {
  return 1 / std::cbrt(static_cast<double>(rows));
}

Vector with_least_constant(const SmoothForm& form, Vector theta) {
  theta[form.phis()] += kLeastConstant;
  return theta;
}

class SmoothObjective : public ScaledLoss {
 public:
  // `spread` is a rough standard deviation of each observation.
  SmoothObjective(const SmoothSample& sample, const SmoothForm& form,
                  const Vector& spread)
      : sample_(sample),
        form_(form),
        kinks_(kink_width(spread.size()) * spread),
        inverse_kinks_(kinks_.cwiseInverse()),
        // This is the size of loss for which the search's tolerance is set.
        weights_(sample.w * static_cast<double>(spread.size()) /
                 (kSmoothLevels * sample.w.dot(spread))) {
    for (Index k = 0; k < kSmoothLevels; ++k) {
      bases_.push_back(form.basis(smooth_level(k)));
    }
  }

  double evaluate(const Vector& theta, Vector& gradient) const override {
    const Vector lifted = with_least_constant(form_, theta);
    gradient = Vector::Zero(theta.size());
    double loss = 0;
    Vector pull(form_.terms() + 1);
    for (Index k = 0; k < kSmoothLevels; ++k) {
      const Vector local = bases_[k].lazyProduct(lifted);
      const LevelTrack track(sample_, local);
      // With v the residual over the kink, held within 1 of 0, psi is
      // tau - 1/2 + v / 2, and rho is psi r - kink v^2 / 4 and a constant.
      const Vector held =
          track.residuals.cwiseProduct(inverse_kinks_).cwiseMin(1).cwiseMax(-1);
      Vector psi =
          weights_.array() * (smooth_level(k) - 0.5 + held.array() / 2);
      loss += psi.dot(track.residuals) -
              weights_.cwiseProduct(kinks_).dot(held.cwiseAbs2()) / 4;
      for (Index j = 0; j < form_.locations; ++j) {
        pull[j] = psi.dot(sample_.x.col(j));
      }
      pull[form_.terms()] = psi.dot(track.scale);
      psi.array() *= local[form_.terms()] / (2 * track.scale.array());
      for (Index j = 0; j < form_.scales; ++j) {
        pull[form_.locations + j] = psi.dot(sample_.z.col(j));
      }
      gradient -= bases_[k].transpose().lazyProduct(pull);
    }
    return loss;
  }

  // A value of evaluate() as a mean loss, with the constant that it leaves out.
  [[nodiscard]] double mean_loss(double value) const {
    return (value / kSmoothLevels + weights_.dot(kinks_) / 4) / weights_.sum();
  }

  // The density comes from the gaps of c alone.
  [[nodiscard]] Matrix curvature(const Vector& theta) const override {
    const Vector lifted = with_least_constant(form_, theta);
    const auto c = theta.tail(kSmoothLevels);
    Matrix sum = Matrix::Zero(theta.size(), theta.size());
    for (Index k = 0; k < kSmoothLevels; ++k) {
      const Vector local = bases_[k].lazyProduct(lifted);
      const LevelTrack track(sample_, local);
      const Index below = std::max<Index>(k - 1, 0);
      const Index above = std::min(k + 1, kSmoothLevels - 1);
      const double span = smooth_level(above) - smooth_level(below);
      const Vector gaps =
          ((c[above] - c[below]) * track.scale).cwiseMax(2 * span * kinks_);
      const Matrix gram = weighted_gram(level_directions(sample_, track.scale),
                                        span * weights_.cwiseQuotient(gaps));
      const Matrix loadings = direction_slopes(form_, local, bases_[k]);
      sum += cross_product(loadings, cross_product(gram, loadings));
    }
    return sum;
  }

 private:
  const SmoothSample& sample_;
  SmoothForm form_;
  Vector kinks_;
  Vector inverse_kinks_;
  Vector weights_;
  std::vector<Matrix> bases_;
};

// The body of theta, from a start whose gammas have any sum.
SmoothFit search(const SmoothSample& sample, const SmoothForm& form,
                 const Vector& spread, Vector theta, Runner& runner) {
  const double sum = theta.segment(form.phis(), form.gammas()).sum();
  theta.segment(form.phis(), form.gammas()) /= sum;
  theta.tail(kSmoothLevels) *= std::sqrt(sum);
  const SmoothObjective objective(sample, form, spread);
  CompositeLoss sizes;
  sizes.levels = Vector::Zero(kSmoothLevels);
  sizes.shares = Vector::Zero(form.gammas());
  SmoothFit fit{{form, {}}};
  for (int round = 0; round < kSearches && !fit.converged; ++round) {
    const CompositeSolution found =
        minimise_scaled(objective, sizes, theta, form.phis(), runner);
    theta << found.phi,
        (found.gamma.array() < kRounding).select(0, found.gamma),
        found.quantiles;
    fit.objective = objective.mean_loss(found.objective);
    fit.steps += found.steps;
    fit.converged = found.converged;
  }
  fit.curves.theta = with_least_constant(form, theta);
  return fit;
}

// The size of each observation's error, under a body of degree 0. Errors of 0
// do not count, and rounding must not decide whether those at the median are 0.
Vector spread_of(const SmoothSample& sample, const SmoothForm& form,
                 const Vector& theta) {
  const LevelTrack track(sample, form.basis(0.5).lazyProduct(theta));
  const Vector errors = track.residuals.cwiseQuotient(track.scale);
  return robust_scale((errors.array().abs() < kRounding).select(0, errors)) *
         track.scale;
}

// Least squares for the location, half of the scale to the constant, and the
// quantiles of what is left.
Vector first_guess(const SmoothSample& sample, const SmoothForm& form) {
  Vector local = Vector::Zero(form.terms() + 1);
  local.segment(form.locations, form.scales).setOnes();
  local[form.locations] = std::max(static_cast<double>(form.scales - 1), 1.0);
  const Vector scale = LevelTrack(sample, local).scale;
  const Vector weights = sample.w.cwiseQuotient(scale.cwiseAbs2());
  Matrix inverse = weighted_gram(sample.x, weights);
  if (form.locations > 0 && invert_definite(inverse)) {
    local.head(form.locations) = cross_product(
        inverse, cross_product(sample.x, weights.cwiseProduct(sample.y)));
  }
  const Vector errors =
      LevelTrack(sample, local).residuals.cwiseQuotient(scale);
  Vector theta(form.body());
  theta.head(form.terms()) = local.head(form.terms());
  for (Index k = 0; k < kSmoothLevels; ++k) {
    theta[form.terms() + k] = sample_quantile(errors, smooth_level(k));
  }
  return theta;
}

// The mean comes from the residuals beyond the outermost level, and the shape
// from twice as many. It is never below 0, which would put an end to the tail.
Eigen::Vector2d fit_tail(const SmoothSample& sample, const Vector& local,
                         double side) {
  const LevelTrack track(sample, local);
  Vector errors = side * track.residuals.cwiseQuotient(track.scale);
  std::sort(errors.data(), errors.data() + errors.size(), std::greater<>());
  const auto beyond = [&](Index count) {
    const double knot = errors.head(count + 1).minCoeff();
    return fit_pareto(errors.head(count).array() - knot, true);
  };
  const Index count = tail_rows(errors.size());
  return {beyond(count).mean, std::max(beyond(2 * count).shape, 0.0)};
}

}  // namespace

Index tail_rows(Index rows) {
  return std::max<Index>(rows / (kSmoothLevels + 1), 2);
}

SmoothFit fit_smooth(const SmoothSample& sample, Index degree, Runner& runner) {
  const SmoothForm flat{sample.x.cols(), sample.z.cols(), 0};
  const SmoothForm form{flat.locations, flat.scales, degree};
  if (sample.y.size() <= 2 * tail_rows(sample.y.size())) {
    throw std::invalid_argument("The series is too short to fit.");
  }
  // The search sees columns of size 1, so that it does not depend on the units.
  const Vector shares = sample.w / sample.w.sum();
  const double unit = robust_scale(sample.y);
  const Vector x_units =
      cross_product(sample.x.cwiseAbs(), shares).cwiseInverse();
  const Vector z_units = cross_product(sample.z, shares).cwiseInverse();
  const SmoothSample scaled{sample.y / unit, sample.x * x_units.asDiagonal(),
                            sample.z * z_units.asDiagonal(), sample.w};
  // Degree 0 is the start of every degree, and sets the width of the kinks.
  Vector theta = first_guess(scaled, flat);
  theta = search(scaled, flat, spread_of(scaled, flat, theta), theta, runner)
              .curves.theta;
  SmoothFit fit = search(scaled, form, spread_of(scaled, flat, theta),
                         form.from_constants(theta), runner);
  fit.objective *= unit;
  Vector units(flat.body());
  units << unit * x_units, z_units, Vector::Constant(kSmoothLevels, unit);
  const Vector body = fit.curves.theta.cwiseProduct(form.from_constants(units));
  fit.curves.theta.resize(form.size());
  fit.curves.theta << body,
      fit_tail(sample, form.basis(0).lazyProduct(body), -1),
      fit_tail(sample, form.basis(1).lazyProduct(body), 1);
  return fit;
}

}  // namespace qdar
