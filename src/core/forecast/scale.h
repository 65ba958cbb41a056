// What counts as the scale of a fitted quantile. The shortfall grows with it,
// and a forecast at which it changes sign is flipped.
#pragma once

#include "core/model/design.h"

namespace qdar {

// Is the conditional mean of the series small beside its spread? Growth rates
// and inflation lie far from 0, or persist.
bool is_like_returns(const VectorView& y);

// Does the side of 0 that a quantile of this series lies on mean anything?
bool has_usual_side(const VectorView& y);

// The rule for one sample, which serves all its levels.
class ScaleRule {
 public:
  // `x` is the location design: the rows of `y`, then those to forecast. `y` is
  // in the units of the data, and was fitted less `center`. The first
  // `modelled` data columns are no regressors. Rows of weight 0 are left out.
  ScaleRule(const Terms& terms, Index modelled, const MatrixView& x,
            const VectorView& y, double center, const VectorView& weights);

  // Takes into the scale part `h` what of the location `x phi` stands in for
  // it. The scale is S_Q of the result.
  [[nodiscard]] Vector scale_part(const MatrixView& x, const VectorView& phi,
                                  const VectorView& h) const;

 private:
  Vector counted_;  // 1 for each location term that counts, else 0
  Vector mean_;     // what those terms say of the mean, which is no scale
};

}  // namespace qdar
