#include "core/market/fill.h"

#include <algorithm>
#include <cmath>

namespace qdar {
namespace {

// The weight of the prior, in days of data.
constexpr double kPriorDays = 60;

// The decay of the moving mean of sizes, and the most times its usual value
// that it counts for.
constexpr double kSizeDecay = 0.94;
constexpr double kLargestSize = 5;

// Least squares by forward selection. After the first column, one enters only
// if its likelihood ratio is well above that of the best of so many unrelated
// ones.
FillRegression select_forward(const VectorView& y, const MatrixView& x,
                              Index singles) {
  const Vector squares = x.colwise().squaredNorm().transpose();
  const auto days = static_cast<double>(y.size());
  const double needed = 2 * std::log(static_cast<double>(x.cols())) + 6;
  Vector unexplained = squares;
  Matrix basis(y.size(), singles + 1);
  FillRegression fit{{}, {}, y};
  Index count = 0;
  for (Index next = 0;; fit.singles.push_back(next)) {
    auto added = basis.col(count);
    added = x.col(next);
    for (Index k = 0; k < count; ++k) {
      added -= basis.col(k).dot(added) * basis.col(k);
    }
    added /= added.norm();
    fit.residuals -= added.dot(fit.residuals) * added;
    if (++count > singles) break;
    double best = 0;
    for (Index j = 0; j < x.cols(); ++j) {
      unexplained[j] -= std::pow(added.dot(x.col(j)), 2);
      if (unexplained[j] <= 1e-8 * squares[j]) continue;
      const double gain =
          std::pow(fit.residuals.dot(x.col(j)), 2) / unexplained[j];
      if (gain > best) {
        best = gain;
        next = j;
      }
    }
    const double share = best / fit.residuals.squaredNorm();
    if (!(-days * std::log1p(-std::min(share, 1 - 1e-12)) > needed)) break;
  }
  fit.slopes.resize(count);
  Vector rest = y;
  for (Index k = count - 1; k >= 0; --k) {
    const auto column = x.col(k == 0 ? 0 : fit.singles[k - 1]);
    fit.slopes[k] = basis.col(k).dot(rest) / basis.col(k).dot(column);
    rest -= fit.slopes[k] * column;
  }
  return fit;
}

}  // namespace

FillPrior peer_prior(const MatrixView& moves,
                     std::optional<double> correlation) {
  const auto days = static_cast<double>(moves.rows());
  const Vector sizes = moves.colwise().norm().transpose() / std::sqrt(days);
  Vector total = Vector::Zero(moves.rows());
  for (Index j = 0; j < moves.cols(); ++j) {
    if (sizes[j] > 0) total += moves.col(j) / sizes[j];
  }
  double count = 0;
  double correlations = 0;
  double log_sizes = 0;
  for (Index j = 0; j < moves.cols(); ++j) {
    if (!(sizes[j] > 0)) continue;
    const Vector own = moves.col(j) / sizes[j];
    correlations += own.dot(total - own) / (total - own).norm();
    log_sizes += std::log(sizes[j]);
    count += 1;
  }
  const double mean = correlations / (count * std::sqrt(days));
  return {correlation.value_or(std::isnan(mean) ? 0.5 : mean),
          std::exp(log_sizes / count)};
}

FillRegression shrunk_regression(const VectorView& y, const MatrixView& x,
                                 Index singles, const FillPrior& prior) {
  const auto days = static_cast<double>(y.size());
  const double total = y.squaredNorm();
  const double ratio = std::sqrt(total / x.col(0).squaredNorm());
  if (!std::isfinite(ratio * prior.size) || total == 0) {
    return {{}, Vector::Zero(1), y};
  }
  FillRegression fit = select_forward(y, x, singles);
  const double unexplained = fit.residuals.squaredNorm() / total;
  const double observed = y.dot(x.col(0)) * ratio / total;
  const double weight =
      kPriorDays * unexplained / (days + kPriorDays * unexplained);
  const double shrunk = observed + weight * (prior.correlation - observed);
  const double shift = weight * std::log(prior.size / std::sqrt(total / days));
  const double error = std::sqrt(unexplained / days);
  fit.slopes[0] +=
      (shrunk * std::exp(std::clamp(shift, -error, error)) - observed) * ratio;
  // The variance that the mean gains is taken from the residuals.
  const double gained = std::max(shrunk * shrunk - observed * observed, 0.0);
  fit.residuals *=
      std::sqrt(std::max(1 - gained / std::max(unexplained, 1e-12), 0.0));
  return fit;
}

Vector recycled_residuals(const VectorView& residuals, const VectorView& past,
                          const VectorView& known) {
  const double usual = known.cwiseAbs().mean();
  const auto slots = static_cast<double>(2 * residuals.size());
  Vector out(past.size());
  double recent = 1;
  for (Index t = 0; t < past.size(); ++t) {
    const auto day = static_cast<double>(t + 1);
    const double turns = day * day * (std::sqrt(5.0) - 1) / 2;
    const auto slot = static_cast<Index>(slots * (turns - std::floor(turns)));
    if (usual > 0) {
      recent += (1 - kSizeDecay) * (std::abs(past[t]) / usual - recent);
    }
    const double size = std::min(recent, kLargestSize);
    out[t] = (slot % 2 == 0 ? 1 : -1) * std::sqrt((1 + size * size) / 2) *
             residuals[slot / 2];
  }
  return out;
}

}  // namespace qdar
