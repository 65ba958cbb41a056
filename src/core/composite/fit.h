// The whole estimate of the composite model: coefficients, then innovations.
#pragma once

#include "core/composite/model.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// With fewer rows, a tail would have no shape.
constexpr Index kLeastCompositeRows = 30;

// `x` and `z` are rows of composite_design().
CompositeFit fit_composite(const CompositeModel& assumed, const VectorView& y,
                           const MatrixView& x, const MatrixView& z,
                           Runner& runner);

// phi, gamma, and c at `levels`.
Vector composite_coefficients(const CompositeFit& fit,
                              const VectorView& levels);

}  // namespace qdar
