// The sampling error of the composite model's coefficients.
#pragma once

#include <atomic>
#include <vector>

#include "core/composite/model.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// Refits the model on its own design, with innovations drawn with replacement.
// With `around_shrunk`, the draws are built on the shrunk estimate: around a
// share that is 0, refits vary too little. Without it they are free of the bias
// of shrinkage. The seed is fixed, so the result depends on the data alone.
std::vector<CompositeFit> bootstrap_composite(const CompositeModel& model,
                                              const MatrixView& data,
                                              bool around_shrunk, Index draws,
                                              Runner& runner,
                                              std::atomic<Index>& done);

}  // namespace qdar
