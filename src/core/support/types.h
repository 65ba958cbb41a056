// The array types of the core, which knows nothing of R.
#pragma once

#include <Eigen/Core>

namespace qdar {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using VectorView = Eigen::Ref<const Vector>;
using MatrixView = Eigen::Ref<const Matrix>;

}  // namespace qdar
