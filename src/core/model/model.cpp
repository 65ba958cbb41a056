#include "core/model/model.h"

namespace qdar {

Vector conditional_quantiles(const MatrixView& location_design,
                             const MatrixView& scale_design,
                             const VectorView& theta) {
  Vector quantiles = scale_design * theta.tail(scale_design.cols());
  for (Index t = 0; t < quantiles.size(); ++t) {
    quantiles[t] = signed_sqrt(quantiles[t]);
  }
  quantiles.noalias() += location_design * theta.head(location_design.cols());
  return quantiles;
}

}  // namespace qdar
