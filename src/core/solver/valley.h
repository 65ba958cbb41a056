// Where the location can stand in for some of the scale part, as an intercept
// can, or a regressor that is in both. The loss then has a long, bent valley.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace qdar {

// In the units of the sketch, X phi and Z gamma are about the same column, and
// that is about 1 where it is not 0.
struct Valley {
  Vector phi;
  Vector gamma;
};

// The flattest few, or as a rule none. `factor` holds the lower Cholesky factor
// of `gram`, and Z `profile` is 1: see Sketch.
std::vector<Valley> find_valleys(const Matrix& gram, const Matrix& factor,
                                 const Vector& profile);

}  // namespace qdar
