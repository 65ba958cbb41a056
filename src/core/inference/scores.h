// Score tests: sums of the signs of residuals, and their null distribution.
#pragma once

#include <functional>
#include <vector>

#include "core/support/random.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// The scores of a level are the sums over t of a_t psi_t, where psi_t is tau,
// less 1 below the quantile. Its `directions` hold a_t in column t.
struct ScoreLevel {
  Matrix directions;
  double tau;
};

// Each response sums `horizon` observations, whose surprises are like `shocks`.
struct Overlap {
  Index horizon;
  Vector shocks;
};

// Sums have the scores of one level after another in their rows. Column j runs
// over the first cuts[j] times, and the last cut is the whole sample.
class Scores {
 public:
  Scores(std::vector<ScoreLevel> levels, std::vector<Index> cuts,
         Overlap overlap);

  const std::vector<ScoreLevel>& levels() const { return levels_; }
  const std::vector<Index>& cuts() const { return cuts_; }

  // `psi` is times by levels.
  Matrix observed(const MatrixView& psi) const;

  // The sums if the model is right. The directions stay, and one outcome a time
  // gives psi at all levels. The same `number` gives the same draw.
  Matrix draw(Index number) const;

 private:
  Vector outcomes(Index count, Random random) const;

  std::vector<ScoreLevel> levels_;
  std::vector<Index> cuts_;
  Overlap overlap_;
  Vector quantiles_;  // of the outcomes
  Matrix calm_;       // the sums if no outcome lay in the tail of any level
};

// From the sums to a statistic for each hypothesis.
using Statistics = std::function<Vector(const Matrix&)>;

// The squared length of each contrast times the whole sample's scores. An empty
// contrast takes the scores as they are.
Statistics contrast_statistics(std::vector<Matrix> contrasts);

// For each cut but the last, the statistic of a change of all coefficients
// there, summed over the levels. The directions must be the influence of each
// time on the estimate, and `sensitivities` the density times the gradient.
Statistics break_statistics(const Scores& scores,
                            const std::vector<Matrix>& sensitivities,
                            Runner& runner);

// The statistics of up to `draws` draws, one a column. It stops once each of
// `observed` has been reached so often that its p-value must exceed 0.05, which
// is the sequential test of Besag and Clifford (1991).
Matrix null_statistics(const Scores& scores, const Statistics& statistics,
                       const Vector& observed, Index draws, Runner& runner);

}  // namespace qdar
