// The regression of a young series on older ones, from which its past is
// filled.
#pragma once

#include <optional>
#include <vector>

#include "core/support/types.h"

namespace qdar {

// What is expected of a young series: its correlation with the mean move of the
// older ones, and its root mean square.
struct FillPrior {
  double correlation;
  double size;
};

// Those that are typical of `moves`, days by older series. Unless it is given,
// the correlation is the mean of each series' with the mean of the others. One
// series alone cannot tell it, and gives 0.5.
FillPrior peer_prior(const MatrixView& moves,
                     std::optional<double> correlation);

struct FillRegression {
  std::vector<Index> singles;  // the columns that are used beside the first
  Vector slopes;               // of the first column, and then of those
  Vector residuals;
};

// Regresses `y` on the first column of `x`, which is the mean move of the older
// series, and on up to `singles` of the others, which are their own moves.
//
// The mean is always a regressor: a test would often drop it in a short sample,
// and the filled history would be pure noise. The correlation with it is shrunk
// towards the prior, and so is the volatility, by at most a standard error. The
// shrinkage falls as R-squared rises, so that a series that tracks an older one
// closely keeps its own slope.
FillRegression shrunk_regression(const VectorView& y, const MatrixView& x,
                                 Index singles, const FillPrior& prior);

// A residual for each day to fill. They are reused in a fixed, scattered order
// and with either sign. Series with equally many get the same order, which
// keeps their correlation. Half of the variance follows a moving mean of the
// size of the older series' mean move, which is `past` on the days to fill, and
// `known` on those of the residuals.
Vector recycled_residuals(const VectorView& residuals, const VectorView& past,
                          const VectorView& known);

}  // namespace qdar
