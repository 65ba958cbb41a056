#include "core/smooth/inference.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "core/smooth/fit.h"
#include "core/support/sample_quantile.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// The density is taken over this many logits to each side of a level, over the
// cube root of the number of rows.
constexpr double kDensitySpan = 5;
// Where the curves nearly cross, their gap counts as this part of its median.
constexpr double kLeastGap = 0.25;
// The loss is flat where gamma grows and c shrinks to match. The scores are 0
// that way too, so that this ridge moves no variance.
constexpr double kRidge = 1e-8;
constexpr double kHeaviestShape = 0.7;
constexpr Index kOverlapDraws = 2000;
// A direction is tested if so much of its variance is not that of the others.
constexpr double kLeastNovelty = 1e-7;

Vector densities(const SmoothSample& sample, const SmoothCurves& curves,
                 double level, const Vector& scale) {
  const double span =
      kDensitySpan / std::cbrt(static_cast<double>(sample.y.size()));
  const auto residuals = [&](double shift) {
    const double odds = std::exp(shift) * level / (1 - level);
    return LevelTrack(sample, curves.at(odds / (1 + odds))).residuals;
  };
  const Vector gaps = (residuals(-span) - residuals(span)).cwiseAbs();
  const double least =
      kLeastGap * sample_quantile(gaps.cwiseQuotient(scale), 0.5);
  return 2 * span * level * (1 - level) / gaps.cwiseMax(least * scale).array();
}

Matrix gram_of(const Matrix& rows, Runner& runner) {
  Matrix gram = Matrix::Zero(rows.cols(), rows.cols());
  for_each_block(rows.rows(), runner, [&](Index first, Index count) {
    const Matrix block = rows.middleRows(first, count);
    add_symmetric_product(block, block, count, gram);
  });
  return gram;
}

// The variance of the scores. `weighted` holds w_t times the directions.
Matrix independent_variance(const Matrix& weighted, Runner& runner) {
  const Index terms = weighted.cols() / kSmoothLevels;
  Matrix variance = gram_of(weighted, runner);
  for (Index j = 0; j < kSmoothLevels; ++j) {
    for (Index i = 0; i < kSmoothLevels; ++i) {
      variance.block(i * terms, j * terms, terms, terms) *=
          smooth_level(std::min(i, j)) * (1 - smooth_level(std::max(i, j)));
    }
  }
  return variance;
}

Matrix overlapping_variance(const Matrix& weighted, const Overlap& overlap,
                            Runner& runner) {
  const Index terms = weighted.cols() / kSmoothLevels;
  std::vector<ScoreLevel> levels;
  for (Index k = 0; k < kSmoothLevels; ++k) {
    levels.push_back(
        {weighted.middleCols(k * terms, terms).transpose(), smooth_level(k)});
  }
  const Scores scores(std::move(levels), {weighted.rows()}, overlap);
  Matrix draws(kOverlapDraws, weighted.cols());
  for (Index i = 0; i < kOverlapDraws; ++i) {
    runner.check();
    draws.row(i) = scores.draw(i).transpose();
  }
  const Eigen::RowVectorXd mean = draws.colwise().mean();
  return gram_of(draws.rowwise() - mean, runner) / (kOverlapDraws - 1);
}

// Column j is the change in element j of theta that a change of its body
// brings. A tail is measured in scales, so its mean falls as they grow.
Matrix carried(const SmoothSample& sample, const SmoothCurves& curves) {
  const SmoothForm& form = curves.form;
  Matrix out = Matrix::Identity(form.body(), form.size());
  for (const Index side : {0, 1}) {
    const Matrix basis = form.basis(static_cast<double>(side));
    const LevelTrack track(sample,
                           basis.lazyProduct(curves.theta.head(form.body())));
    const Vector growth =
        cross_product(sample.z, track.scale.cwiseAbs2().cwiseInverse()) /
        (2 * static_cast<double>(sample.y.size()));
    const Index tail = form.body() + 2 * side;
    out.col(tail) =
        -curves.theta[tail] *
        cross_product(basis.middleRows(form.locations, form.scales), growth);
  }
  return out;
}

// The covariance of the mean and the shape of a Pareto tail, by Smith (1987).
// A sample that has missed the far tail shows too light a shape, and would
// claim a small error. So the shape counts as one standard error heavier.
Eigen::Matrix2d tail_covariance(double mean, double shape, Index rows) {
  shape = std::min(shape + 1 / std::sqrt(2 * static_cast<double>(rows)),
                   kHeaviestShape);
  const double slope = 1 / (1 - shape);
  const double across = mean * ((1 + shape) * slope - 1);
  Eigen::Matrix2d out;
  out << mean * mean * (2 - 2 * slope + (1 + shape) * slope * slope), across,
      across, 1 + shape;
  return out * (1 + shape) / static_cast<double>(rows);
}

// Sums the squares of the scores, each freed of those before it. `sizes` are
// their variances before anything was taken out of them.
ScoreTest chi_squared(Vector scores, Matrix variance, const Vector& sizes) {
  ScoreTest test;
  if (!variance.allFinite()) return {std::numeric_limits<double>::quiet_NaN()};
  for (Index j = 0; j < scores.size(); ++j) {
    if (variance(j, j) <= kLeastNovelty * sizes[j]) continue;
    const Vector column = variance.col(j);
    const double score = scores[j];
    test.statistic += score * score / column[j];
    ++test.df;
    scores -= column * (score / column[j]);
    variance -= column.lazyProduct(column.transpose()) / column[j];
  }
  return test;
}

}  // namespace

SmoothExpansion::SmoothExpansion(const SmoothSample& sample,
                                 const SmoothCurves& curves,
                                 const Overlap& overlap, Runner& runner)
    : curves_(curves),
      tail_rows_(tail_rows(sample.y.size() / overlap.horizon)),
      carried_(carried(sample, curves)) {
  const SmoothForm& form = curves.form;
  const Index terms = form.terms();
  loadings_.resize(terms * kSmoothLevels, form.body());
  scores_.resize(loadings_.rows());
  information_.resize(terms, loadings_.rows());
  Matrix weighted(sample.y.size(), loadings_.rows());
  for (Index k = 0; k < kSmoothLevels; ++k) {
    runner.check();
    const double level = smooth_level(k);
    const LevelTrack track(sample, curves.at(level));
    const Matrix directions = level_directions(sample, track.scale);
    const Vector psi = level - (track.residuals.array() < 0).cast<double>();
    loadings_.middleRows(k * terms, terms) =
        direction_slopes(form, curves.at(level), form.basis(level));
    scores_.segment(k * terms, terms) =
        cross_product(directions, sample.w.cwiseProduct(psi));
    information_.middleCols(k * terms, terms) = weighted_gram(
        directions,
        sample.w.cwiseProduct(densities(sample, curves, level, track.scale)));
    weighted.middleCols(k * terms, terms) = sample.w.asDiagonal() * directions;
  }
  variance_ = overlap.horizon > 1
                  ? overlapping_variance(weighted, overlap, runner)
                  : independent_variance(weighted, runner);
}

Matrix SmoothExpansion::weighed(const Matrix& loadings) const {
  const Index terms = curves_.form.terms();
  Matrix out(loadings.rows(), loadings.cols());
  for (Index first = 0; first < loadings.rows(); first += terms) {
    out.middleRows(first, terms) =
        cross_product(information_.middleCols(first, terms),
                      loadings.middleRows(first, terms));
  }
  return out;
}

// A column of zeros is a coefficient that is not estimated.
Matrix SmoothExpansion::bread(const Matrix& loadings) const {
  Matrix hessian = cross_product(loadings, weighed(loadings));
  for (Index j = 0; j < hessian.cols(); ++j) {
    hessian(j, j) = hessian(j, j) == 0 ? 1 : (1 + kRidge) * hessian(j, j);
  }
  if (!hessian.allFinite() || !invert_definite(hessian)) {
    hessian.setConstant(std::numeric_limits<double>::quiet_NaN());
  }
  return hessian;
}

Matrix SmoothExpansion::meat(const Matrix& loadings) const {
  return cross_product(loadings, cross_product(variance_, loadings));
}

Matrix SmoothExpansion::covariance() const {
  const SmoothForm& form = curves_.form;
  Matrix out = meat(cross_product(loadings_.transpose(),
                                  cross_product(bread(loadings_), carried_)));
  // What lies beyond a quantile is independent of it in the limit.
  for (Index tail = form.body(); tail < form.size(); tail += 2) {
    out.block<2, 2>(tail, tail) += tail_covariance(
        curves_.theta[tail], curves_.theta[tail + 1], tail_rows_);
  }
  return out;
}

// Chebyshev's polynomials, which are far from collinear.
Matrix SmoothExpansion::higher_loadings(Index degree,
                                        const VectorView& chosen) const {
  const SmoothForm& form = curves_.form;
  const Index added = degree - form.degree;
  Matrix out = Matrix::Zero(loadings_.rows(), form.terms() * added);
  for (Index k = 0; k < kSmoothLevels; ++k) {
    const double angle = std::acos(2 * smooth_level(k) - 1);
    const double c = curves_.theta[form.body() - kSmoothLevels + k];
    for (Index j = 0; j < form.terms(); ++j) {
      if (j == form.locations || chosen[j] == 0) continue;
      for (Index i = 0; i < added; ++i) {
        out(k * form.terms() + j, j * added + i) =
            (j < form.locations ? 1 : c) *
            std::cos(static_cast<double>(degree - i) * angle);
      }
    }
  }
  return out;
}

// The tested directions are freed of the estimated ones, so that the statistic
// does not depend on the error of the estimate, nor on its bounds.
ScoreTest SmoothExpansion::test(Index degree, const VectorView& chosen,
                                bool signs) const {
  const SmoothForm& form = curves_.form;
  Matrix estimated = loadings_;
  Matrix tested = higher_loadings(degree, chosen);
  for (Index i = 1; signs && i < form.gammas(); ++i) {
    const Index j = form.phis() + i;
    const Index term = form.locations + 1 + (i - 1) / (form.degree + 1);
    if (curves_.theta[j] > 0 || chosen[term] == 0) continue;
    tested.conservativeResize(Eigen::NoChange, tested.cols() + 1);
    tested.rightCols(1) = estimated.col(j);
    estimated.col(j).setZero();
  }
  const Vector sizes = meat(tested).diagonal();
  tested -=
      cross_product(estimated.transpose(),
                    cross_product(bread(estimated),
                                  cross_product(estimated, weighed(tested))));
  return chi_squared(cross_product(tested, scores_), meat(tested), sizes);
}

}  // namespace qdar
