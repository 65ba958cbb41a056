// The self-weights w_t, which depend on the past alone.
#pragma once

#include <string>

#include "core/model/design.h"

namespace qdar {

enum class Weighting { kNone, kCubic, kLing, kVolatility };

// "none", "cubic", "ling" or "volatility".
Weighting weighting_named(const std::string& name);

// The standard deviation of a normal variable with the same median size, among
// the values that are not 0.
double robust_scale(const VectorView& y);

// Fills `out` for the times first, first + 1, ... The first scales.size()
// columns of the data are the modelled series; cubic weights see each of them
// divided by its scale, and the other kinds have no units.
void fill_weights(const MatrixView& data, const Terms& terms, Index first,
                  Weighting weighting, const VectorView& scales,
                  Eigen::Ref<Vector> out);

// |h_t|^(-1/2) at a first estimate of gamma, scaled to a median of 1. |h_t|
// counts as at least a quarter of its median, or a few rows would get it all.
Vector efficient_weights(const MatrixView& scale_design,
                         const VectorView& gamma);

}  // namespace qdar
