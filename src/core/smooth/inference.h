// The covariance of the smooth model's estimate, and score tests of its form.
#pragma once

#include "core/inference/scores.h"
#include "core/smooth/curves.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

struct ScoreTest {
  double statistic = 0;  // chi-squared if the form is right
  Index df = 0;
};

// The first-order expansion of an estimate. Its long vectors and matrices hold
// the directions of one level after another.
class SmoothExpansion {
 public:
  SmoothExpansion(const SmoothSample& sample, const SmoothCurves& curves,
                  const Overlap& overlap, Runner& runner);

  // The sandwich for theta. NaN if there is no density.
  [[nodiscard]] Matrix covariance() const;

  // Would the loss fall if the chosen terms' polynomials had this higher
  // degree? With `signs`, also if a gamma that is held at 0 could be negative.
  [[nodiscard]] ScoreTest test(Index degree, const VectorView& chosen,
                               bool signs) const;

 private:
  [[nodiscard]] Matrix weighed(const Matrix& loadings) const;
  [[nodiscard]] Matrix bread(const Matrix& loadings) const;
  [[nodiscard]] Matrix meat(const Matrix& loadings) const;
  [[nodiscard]] Matrix higher_loadings(Index degree,
                                       const VectorView& chosen) const;

  SmoothCurves curves_;
  Index tail_rows_;     // as independent ones
  Matrix carried_;      // from the body of theta to all of it
  Matrix loadings_;     // of the body of theta
  Vector scores_;       // the sums of w psi direction
  Matrix variance_;     // of the scores
  Matrix information_;  // each level's sum of w density direction direction'
};

}  // namespace qdar
