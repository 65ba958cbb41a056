#include "core/inference/profile.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace qdar {
namespace {

// An end is found once it is known to this fraction of its distance, or the
// root of the loss's rise is this near to the cut-off's.
constexpr double kTolerance = 2e-3;

// The profile need not be convex. These multiples of an end's distance are
// tried for a stretch that comes back below the cut-off.
constexpr std::array kLookouts{1.2, 1.6};

// The fraction of a fresh fit's starts that a thorough search spends. It also
// starts from the last solution, which is seldom beaten.
constexpr double kThoroughAllowance = 0.3;

// A distance from the estimate. Its height is 0 at the fit's loss and 1 at the
// cut-off, and would be linear in the distance if the loss were quadratic.
struct Point {
  double distance;
  double height;
};

class EndSearch {
 public:
  EndSearch(const ProfileSide& side, const HeldLoss& loss)
      : side_(side), loss_(loss), lowest_(side.loss) {}

  // Local searches place the end, and thorough ones test it. If they overturn
  // it, the loss has many minima here, and all later searches are thorough.
  ProfileEnd run() {
    double end = cross({0, 0});
    thorough_ = true;
    if (std::isfinite(end)) {
      const Point again = visit(end);
      if (again.height < 1 - kTolerance) end = cross(again);
    }
    for (std::size_t i = 0; i < kLookouts.size() && std::isfinite(end);) {
      const Point further = visit(std::min(kLookouts[i++] * end, side_.reach));
      if (further.height < 1) {
        end = cross(further);
        i = 0;
      }
    }
    return {value_at(end), lowest_};
  }

 private:
  [[nodiscard]] double value_at(double distance) const {
    return side_.estimate + std::copysign(distance, side_.step);
  }

  Point visit(double distance) {
    const double loss = loss_(value_at(distance), thorough_);
    lowest_ = std::min(lowest_, loss);
    return {distance, std::sqrt(std::max(loss - side_.loss, 0.0) / side_.rise)};
  }

  // The first crossing beyond `inside`.
  double cross(Point inside) {
    for (;;) {
      if (inside.distance >= side_.reach) {
        return std::numeric_limits<double>::infinity();
      }
      // A little past where a quadratic would cross, but never far at once, so
      // that warm starts stay warm.
      const double next =
          inside.distance == 0
              ? std::abs(side_.step)
              : inside.distance * std::clamp(1.05 / inside.height, 1.05, 3.0);
      const Point point = visit(std::min(next, side_.reach));
      if (!(point.height < 1)) return narrow(inside, point);
      inside = point;
    }
  }

  // False position, kept away from the ends so that the bracket must shrink.
  double narrow(Point inside, Point outside) {
    while (outside.height > 1 + kTolerance &&
           outside.distance - inside.distance > kTolerance * outside.distance) {
      const double fraction = (1 + kTolerance / 2 - inside.height) /
                              (outside.height - inside.height);
      const Point point =
          visit(inside.distance + std::clamp(fraction, 0.05, 0.95) *
                                      (outside.distance - inside.distance));
      (point.height < 1 ? inside : outside) = point;
      // The profile jumps at the estimate itself.
      if (outside.distance < 1e-12 * std::abs(side_.step)) break;
    }
    return outside.distance;
  }

  const ProfileSide& side_;
  const HeldLoss& loss_;
  double lowest_;
  bool thorough_ = false;
};

// Where h_t may be 0, the free fit gains from the cusps of S_Q, and the more so
// the more scale coefficients it has. The cut-off of those coefficients rises
// to match. The constants come from simulations of orders 1 and 3.
double cusp_allowance(const LevelFit& fit, const Matrix& covariance) {
  constexpr double kPerCoefficient = 0.11;
  constexpr Index kMostCoefficients = 3;
  constexpr double kFullDoubt = 0.35;
  const MatrixView& z = fit.scale_design;
  const Index scales = z.cols();
  if (scales < 2) return 1;
  const Matrix block = covariance.bottomRightCorner(scales, scales);
  double doubt = 0;  // the mean fraction of h_t's variance in its mean square
  Vector row(scales);
  for (Index t = 0; t < z.rows(); ++t) {
    row = z.row(t);
    const double variance = row.dot(block.lazyProduct(row));
    const double h = row.dot(fit.theta.tail(scales));
    if (variance > 0) doubt += fit.weights[t] * variance / (variance + h * h);
  }
  doubt /= fit.weights.sum();
  return 1 + kPerCoefficient * std::min(doubt / kFullDoubt, 1.0) *
                 static_cast<double>(std::min(scales - 1, kMostCoefficients));
}

}  // namespace

ProfileScales profile_scales(const LevelFit& fit, const VectorView& spread,
                             double unit, Runner& runner) {
  std::vector<Expansion> level;
  Expansion& expansion = level.emplace_back(fit, unit, runner);
  expansion.cap_slopes(runner);
  expansion.steady_density(spread, runner);
  if (!expansion.exists()) return {};
  const Matrix covariance = joint_covariance(level, runner);
  const Vector variances = covariance.diagonal();
  if (!variances.allFinite() || !(variances.minCoeff() > 0)) return {};
  Vector ratios = variances.cwiseQuotient(expansion.bread().diagonal());
  ratios.tail(fit.scale_design.cols()) *= cusp_allowance(fit, covariance);
  return {variances.cwiseSqrt(), ratios};
}

ProfileEnd profile_end(const ProfileSide& side, const HeldLoss& loss) {
  return EndSearch(side, loss).run();
}

ProfileEnd profile_end(const ProfileSide& side, const VectorView& y,
                       const LevelFit& fit, Index j, Solver& solver) {
  Restrictions restrictions;
  restrictions.fixed = Vector::Constant(
      fit.theta.size(), std::numeric_limits<double>::quiet_NaN());
  restrictions.fixed[j] = side.estimate;
  Problem problem(y, fit.location_design, fit.scale_design, fit.weights,
                  restrictions);
  // Each search goes on from the last solution below the cut-off, which is the
  // outermost. One above it may lie in a worse valley.
  Solution inside;
  inside.theta = fit.theta;
  return profile_end(side, [&](double value, bool thorough) {
    problem.hold(j, value);
    const Solution found =
        thorough
            ? solver.solve(problem, fit.tau, inside.theta, kThoroughAllowance)
            : solver.resume(problem, fit.tau, inside);
    if (found.loss < side.loss + side.rise) inside = found;
    return found.loss;
  });
}

}  // namespace qdar
