// The random-coefficient form of the model, for coefficients already drawn.
#pragma once

#include "core/model/design.h"
#include "core/support/types.h"

namespace qdar {

// Takes one step for each row of `coefficients`, whose columns follow the
// terms. `path` starts with memory(terms) known values and has room for the
// rest. The terms must all belong to the series itself, and have no state.
void run_recursion(const Terms& terms, const MatrixView& coefficients,
                   Eigen::Ref<Vector> path);

// The logarithm of the factor by which each step multiplies a path that is so
// large that b no longer counts. Its mean is the top Lyapunov exponent.
Vector growth_rates(const Terms& terms, const MatrixView& coefficients);

}  // namespace qdar
