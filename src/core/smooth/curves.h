// The model  q_t(tau) = X_t phi(tau) + c(tau) sqrt(Z_t gamma(tau)),  whose
// coefficients are smooth in tau. The first column of Z is the constant.
#pragma once

#include "core/support/types.h"

namespace qdar {

// c is free at the levels k / 20, and the loss is summed over them.
constexpr Index kSmoothLevels = 19;

constexpr double smooth_level(Index k) {
  return static_cast<double>(k + 1) / (kSmoothLevels + 1);
}

// The layout of theta: the Bernstein coefficients of each phi; the constant's
// gamma, which is one number, and those of each other gamma; c at the levels;
// and the mean and the shape of the lower tail of c, then of the upper.
struct SmoothForm {
  Index locations;
  Index scales;
  Index degree;

  [[nodiscard]] Index terms() const { return locations + scales; }
  [[nodiscard]] Index phis() const { return locations * (degree + 1); }
  [[nodiscard]] Index gammas() const { return 1 + (scales - 1) * (degree + 1); }
  // The size of the part of theta that the loss depends on.
  [[nodiscard]] Index body() const { return phis() + gammas() + kSmoothLevels; }
  [[nodiscard]] Index size() const { return body() + 4; }

  // The matrix that takes the body of theta to (phi, gamma, c) at a level. c is
  // straight against the logit between two levels. All are flat in the tails.
  [[nodiscard]] Matrix basis(double level) const;
  // The body of theta whose polynomials are those of a body of degree 0.
  [[nodiscard]] Vector from_constants(const VectorView& constants) const;
};

struct SmoothCurves {
  SmoothForm form;
  Vector theta;

  // (phi, gamma, c) at any level, with the tails of c.
  [[nodiscard]] Vector at(double level) const;
  // The derivative of that in theta.
  [[nodiscard]] Matrix slopes(double level) const;
};

// A model's rows. The weights depend on the past alone.
struct SmoothSample {
  Vector y;
  Matrix x;
  Matrix z;
  Vector w;
};

// What a sample makes of (phi, gamma, c) at one level.
struct LevelTrack {
  LevelTrack(const SmoothSample& sample, const VectorView& local);

  Vector scale;  // sqrt(Z gamma)
  Vector residuals;
};

// A small change of theta moves q_t by the directions (X_t, Z_t / (2 scale_t)),
// times this matrix, times the change. `local` is (phi, gamma, c) at the level,
// and `slopes` its derivative.
Matrix direction_slopes(const SmoothForm& form, const Vector& local,
                        const Matrix& slopes);

// Those directions, as rows.
Matrix level_directions(const SmoothSample& sample, const VectorView& scale);

// The sum over the rows of weight times direction times direction'.
Matrix weighted_gram(const Matrix& directions, const Vector& weights);

// left' right.
Matrix cross_product(const Matrix& left, const Matrix& right);

}  // namespace qdar
