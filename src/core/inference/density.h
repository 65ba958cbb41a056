// The conditional density at a fitted quantile, by a difference quotient.
#pragma once

#include "core/support/types.h"

namespace qdar {

enum class BandwidthRule { kHallSheather, kBofinger };

// h for a sample of n. `normal_quantile` is the standard normal's at tau. The
// rule's value is cut where tau - h or tau + h would come near 0 or 1.
double bandwidth(BandwidthRule rule, double tau, double normal_quantile,
                 double n);

// The coefficients of the fits at tau - h and tau + h.
struct Neighbours {
  Vector lower;
  Vector upper;
  double bandwidth;
};

struct Density {
  Vector values;       // f_t
  double typical_gap;  // the median distance between the two fits
};

// The two fits may cross or touch, so their distance is taken in absolute value
// and floored at a quarter of its median.
Density residual_density(const MatrixView& location_design,
                         const MatrixView& scale_design,
                         const Neighbours& neighbours);

}  // namespace qdar
