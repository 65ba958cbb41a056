#include "core/inference/covariance.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/support/sample_quantile.h"
#include "core/support/symmetric.h"

namespace qdar {

Expansion::Expansion(const LevelFit& fit, double unit, Runner& runner)
    : fit_(fit) {
  Density density =
      residual_density(fit.location_design, fit.scale_design, fit.neighbours);
  // S_Q turns a rounding error of 1e-16 into one of 1e-8.
  if (!(density.typical_gap > 1e-6 * unit)) return;
  density_ = std::move(density.values);

  // A minimum can sit on a cusp, where h_t is 0 and the slope infinite. The
  // covariance has a limit there, which this floor reaches.
  const double least_root = 1e-4 * density.typical_gap;
  slope_ = fit.scale_design * fit.theta.tail(fit.scale_design.cols());
  for (Index t = 0; t < rows(); ++t) {
    slope_[t] = 0.5 / std::max(std::sqrt(std::abs(slope_[t])), least_root);
  }
  make_bread(runner);
}

void Expansion::steady_slopes(const Matrix& covariance, Runner& runner) {
  const Index scales = fit_.scale_design.cols();
  const Matrix block = covariance.bottomRightCorner(scales, scales);
  Vector row(scales);
  for_each_block(rows(), runner, [&](Index first, Index count) {
    for (Index t = first; t < first + count; ++t) {
      row = fit_.scale_design.row(t);
      const double variance = std::max(row.dot(block.lazyProduct(row)), 0.0);
      const double size = 0.25 / (slope_[t] * slope_[t]);  // |h_t|
      slope_[t] = 0.5 / std::sqrt(std::hypot(size, std::sqrt(variance)));
    }
  });
  make_bread(runner);
}

void Expansion::cap_slopes(Runner& runner) {
  if (slope_.size() == 0) return;
  slope_ = slope_.cwiseMin(2 * sample_quantile(slope_, 0.5));
  make_bread(runner);
}

void Expansion::steady_density(const VectorView& spread, Runner& runner) {
  // With so many observations a coefficient between the neighbouring fits,
  // their own distance counts for half.
  constexpr double kEvenCount = 20;
  const double width = 2 * fit_.neighbours.bandwidth;
  const double least = sample_quantile(spread, 0.5) / 4;
  if (!exists_ || !(least * density_.maxCoeff() > 1e-6)) return;
  const Eigen::ArrayXd scale = spread.cwiseMax(least);
  const Eigen::ArrayXd gaps = density_.cwiseInverse();
  const double factor =
      (fit_.weights.array() * gaps / scale).sum() / fit_.weights.sum();
  const double between = width * static_cast<double>(rows());
  const double own =
      between / (between + kEvenCount * static_cast<double>(terms()));
  density_ = (own * gaps + (1 - own) * factor * scale).inverse();
  make_bread(runner);
}

void Expansion::make_bread(Runner& runner) {
  bread_.setZero(terms(), terms());
  Matrix scores(kBlockRows, terms());
  Matrix sensitivities(kBlockRows, terms());
  for_each_block(rows(), runner, [&](Index first, Index count) {
    fill_scores(first, count, scores);
    fill_gradient(first, count, density_.data(), sensitivities);
    add_symmetric_product(scores, sensitivities, count, bread_);
  });
  exists_ = invert_definite(bread_);
}

void Expansion::fill_scores(Index first, Index count,
                            const Eigen::Ref<Matrix>& out) const {
  fill_gradient(first, count, fit_.weights.data(), out);
}

// factor_t * qdot_t.
void Expansion::fill_gradient(Index first, Index count, const double* factor,
                              Eigen::Ref<Matrix> out) const {
  const Eigen::Map<const Vector> factors(factor + first, count);
  const Index locations = fit_.location_design.cols();
  for (Index j = 0; j < locations; ++j) {
    out.col(j).head(count) =
        fit_.location_design.col(j).segment(first, count).cwiseProduct(factors);
  }
  for (Index j = 0; j < fit_.scale_design.cols(); ++j) {
    out.col(locations + j).head(count) =
        fit_.scale_design.col(j)
            .segment(first, count)
            .cwiseProduct(factors)
            .cwiseProduct(slope_.segment(first, count));
  }
}

Matrix joint_covariance(const std::vector<Expansion>& levels, Runner& runner) {
  const auto level_count = static_cast<Index>(levels.size());
  const Index terms = levels[0].terms();
  Matrix covariance = Matrix::Zero(terms * level_count, terms * level_count);
  Matrix scores(kBlockRows, covariance.cols());
  for_each_block(levels[0].rows(), runner, [&](Index first, Index count) {
    for (Index k = 0; k < level_count; ++k) {
      levels[k].fill_scores(first, count, scores.middleCols(k * terms, terms));
    }
    add_symmetric_product(scores, scores, count, covariance);
  });

  for (Index k = 0; k < level_count; ++k) {
    runner.check();
    for (Index l = k; l < level_count; ++l) {
      const double one = levels[k].fit().tau;
      const double other = levels[l].fit().tau;
      // The covariance of psi_t at the two levels.
      const double shared = std::min(one, other) - one * other;
      auto block = covariance.block(l * terms, k * terms, terms, terms);
      const Matrix half = levels[l].bread().lazyProduct(block);
      block = shared * half.lazyProduct(levels[k].bread());
    }
  }
  return covariance.selfadjointView<Eigen::Lower>();
}

}  // namespace qdar
