#include "core/inference/scores.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/support/sample_quantile.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// Tests take no seed from the user, so that the same data give the same result.
constexpr std::uint64_t kSeed = 1;

// So many overlapping sums set the quantiles of such a sum.
constexpr Index kReferenceSums = 50000;

// The partial sum at a cut is `before` - carried * `whole`, once the estimate
// has taken up its part.
struct BreakForm {
  Matrix carried;
  Matrix precision;
};

std::vector<BreakForm> break_forms(const ScoreLevel& level,
                                   const Matrix& sensitivity,
                                   const std::vector<Index>& cuts,
                                   Runner& runner) {
  const Matrix& a = level.directions;
  const Matrix whole = a.lazyProduct(a.transpose());
  Matrix before = Matrix::Zero(a.rows(), a.rows());
  Matrix carried = before;
  std::vector<BreakForm> forms;
  Index t = 0;
  for (std::size_t j = 0; j + 1 < cuts.size(); ++j) {
    runner.check();
    for (; t < cuts[j]; ++t) {
      before += a.col(t).lazyProduct(a.col(t).transpose());
      carried += a.col(t).lazyProduct(sensitivity.col(t).transpose());
    }
    const Matrix shared = carried.lazyProduct(before);
    const Matrix half = carried.lazyProduct(whole);
    Matrix variance = half.lazyProduct(carried.transpose());
    variance += before - shared - shared.transpose();
    // A term that is 0 on one side of the cut has neither score nor variance.
    variance.diagonal() += 1e-9 * whole.diagonal();
    variance *= level.tau * (1 - level.tau);
    if (!invert_definite(variance)) variance.setZero();
    forms.push_back({carried, std::move(variance)});
  }
  return forms;
}

}  // namespace

Scores::Scores(std::vector<ScoreLevel> levels, std::vector<Index> cuts,
               Overlap overlap)
    : levels_(std::move(levels)),
      cuts_(std::move(cuts)),
      overlap_(std::move(overlap)),
      quantiles_(levels_.size()) {
  const bool overlaps = overlap_.horizon > 1;
  if (levels_.empty() || cuts_.empty() ||
      !std::is_sorted(cuts_.begin(), cuts_.end()) ||
      (overlaps && overlap_.shocks.size() == 0)) {
    throw std::invalid_argument("The scores lack levels, cuts or shocks.");
  }
  const Vector reference =
      outcomes(overlaps ? kReferenceSums : 0, Random(kSeed + 1, 0));
  Matrix psi(cuts_.back(), quantiles_.size());
  for (Index k = 0; k < psi.cols(); ++k) {
    const double tau = levels_[k].tau;
    if (levels_[k].directions.cols() != cuts_.back()) {
      throw std::invalid_argument("The levels must share their times.");
    }
    quantiles_[k] = overlaps ? sample_quantile(reference, tau) : tau;
    psi.col(k).setConstant(tau <= 0.5 ? tau : tau - 1);
  }
  calm_ = observed(psi);
}

Vector Scores::outcomes(Index count, Random random) const {
  Vector values(count + overlap_.horizon - 1);
  for (Index t = 0; t < values.size(); ++t) values[t] = random.uniform();
  if (overlap_.horizon == 1) {
    // So that -y at the levels 1 - tau gets the mirror image of the draws.
    if (levels_[0].tau > 0.5) values = 1 - values.array();
    return values;
  }
  const auto size = static_cast<double>(overlap_.shocks.size());
  for (Index t = 0; t < values.size(); ++t) {
    values[t] = overlap_.shocks[static_cast<Index>(values[t] * size)];
  }
  for (Index t = 0; t < count; ++t) {
    values[t] = values.segment(t, overlap_.horizon).sum();
  }
  return values.head(count);
}

Matrix Scores::observed(const MatrixView& psi) const {
  Index rows = 0;
  for (const ScoreLevel& level : levels_) rows += level.directions.rows();
  Matrix sums(rows, cuts_.size());
  Index row = 0;
  for (Index k = 0; k < psi.cols(); ++k) {
    const Matrix& a = levels_[k].directions;
    Vector sum = Vector::Zero(a.rows());
    for (Index j = 0, t = 0; j < sums.cols(); ++j) {
      for (; t < cuts_[j]; ++t) sum += psi(t, k) * a.col(t);
      sums.col(j).segment(row, a.rows()) = sum;
    }
    row += a.rows();
  }
  return sums;
}

Matrix Scores::draw(Index number) const {
  const Vector values = outcomes(cuts_.back(), Random(kSeed, number));
  Matrix sums = calm_;
  std::vector<Index> hits(values.size() + 1);
  Index row = 0;
  for (Index k = 0; k < quantiles_.size(); ++k) {
    const Matrix& a = levels_[k].directions;
    // Only the times in the nearer tail need be visited.
    const double side = levels_[k].tau <= 0.5 ? -1 : 1;
    Index count = 0;
    for (Index t = 0; t < values.size(); ++t) {
      hits[count] = t;
      count += static_cast<Index>(side * (values[t] - quantiles_[k]) > 0);
    }
    Vector sum = Vector::Zero(a.rows());
    for (Index j = 0, i = 0; j < sums.cols(); ++j) {
      for (; i < count && hits[i] < cuts_[j]; ++i) sum += a.col(hits[i]);
      sums.col(j).segment(row, a.rows()) += side * sum;
    }
    row += a.rows();
  }
  return sums;
}

Statistics contrast_statistics(std::vector<Matrix> contrasts) {
  return [contrasts = std::move(contrasts)](const Matrix& sums) {
    const Vector whole = sums.rightCols(1);
    Vector out(contrasts.size());
    for (Index i = 0; i < out.size(); ++i) {
      out[i] = contrasts[i].size() == 0 ? whole.squaredNorm()
                                        : (contrasts[i] * whole).squaredNorm();
    }
    return out;
  };
}

Statistics break_statistics(const Scores& scores,
                            const std::vector<Matrix>& sensitivities,
                            Runner& runner) {
  std::vector<std::vector<BreakForm>> forms;
  for (std::size_t k = 0; k < sensitivities.size(); ++k) {
    forms.push_back(break_forms(scores.levels()[k], sensitivities[k],
                                scores.cuts(), runner));
  }
  return [forms = std::move(forms)](const Matrix& sums) {
    Vector out = Vector::Zero(sums.cols() - 1);
    Index row = 0;
    for (const auto& level : forms) {
      const Index size = level[0].carried.rows();
      const Vector whole = sums.col(out.size()).segment(row, size);
      Vector left(size);
      for (Index j = 0; j < out.size(); ++j) {
        left = sums.col(j).segment(row, size) -
               level[j].carried.lazyProduct(whole);
        out[j] += left.dot(level[j].precision.lazyProduct(left));
      }
      row += size;
    }
    return out;
  };
}

Matrix null_statistics(const Scores& scores, const Statistics& statistics,
                       const Vector& observed, Index draws, Runner& runner) {
  const Index enough = (draws + 1) / 20 + 1;
  Matrix out(observed.size(), draws);
  Eigen::ArrayXi reached = Eigen::ArrayXi::Zero(observed.size());
  Index done = 0;
  for (; done < draws && reached.minCoeff() < enough; ++done) {
    runner.check();
    out.col(done) = statistics(scores.draw(done));
    reached += (out.col(done).array() >= observed.array()).cast<int>();
  }
  return out.leftCols(done);
}

}  // namespace qdar
