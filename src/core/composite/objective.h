// The composite check loss of theta = (phi, gamma, c), without its penalty.
#pragma once

#include "core/composite/minimiser.h"
#include "core/support/types.h"

namespace qdar {

class CompositeObjective : public ScaledLoss {
 public:
  CompositeObjective(const VectorView& y, const MatrixView& x,
                     const MatrixView& z, const VectorView& w,
                     const CompositeLoss& loss);

  // No location, the loss's shares, and rough quantiles to go with them.
  Vector start() const;
  double evaluate(const Vector& theta, Vector& gradient) const override;
  Matrix curvature(const Vector& theta) const override;

 private:
  const CompositeLoss& loss_;
  Index rows_;
  Index phis_;
  Index gammas_;
  // The columns w y, w X and w^2 Z, which have no units, padded with zeros.
  Matrix data_;
};

}  // namespace qdar
