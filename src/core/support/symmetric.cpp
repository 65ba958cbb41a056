#include "core/support/symmetric.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <array>
#include <cmath>

namespace qdar {
namespace {

// Householder's reduction. Eigen's cannot be interrupted, and would leave
// Ctrl-C unanswered for 2.0 seconds on the 2000 rows that 1000 lags make.
void tridiagonalise(Matrix& matrix, Vector& off_diagonal, Runner& runner) {
  const Index size = matrix.rows();
  for (Index j = 0; j + 1 < size; ++j) {
    runner.check();
    const Index rest = size - j - 1;
    Vector normal = matrix.col(j).tail(rest);
    off_diagonal[j] = -std::copysign(normal.norm(), normal[0]);
    normal[0] -= off_diagonal[j];
    const double length = normal.norm();
    if (length < 1e-100) continue;
    normal /= length;
    auto corner = matrix.bottomRightCorner(rest, rest);
    Vector image(rest);
    for (Index i = 0; i < rest; ++i) {
      image[i] = 2 * inner_product(corner.col(i).data(), normal.data(), rest);
    }
    image -= image.dot(normal) * normal;
    for (Index i = 0; i < rest; ++i) {
      corner.col(i) -= normal[i] * image + image[i] * normal;
    }
  }
}

}  // namespace

double inner_product(const double* left, const double* right, Index count) {
  // Separate sums let the additions overlap.
  std::array<double, 4> sums{};
  Index t = 0;
  for (; t + 4 <= count; t += 4) {
    sums[0] += left[t] * right[t];
    sums[1] += left[t + 1] * right[t + 1];
    sums[2] += left[t + 2] * right[t + 2];
    sums[3] += left[t + 3] * right[t + 3];
  }
  double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  for (; t < count; ++t) sum += left[t] * right[t];
  return sum;
}

void add_symmetric_product(const Matrix& left, const Matrix& right, Index count,
                           Matrix& sum) {
  for (Index j = 0; j < sum.cols(); ++j) {
    for (Index i = j; i < sum.rows(); ++i) {
      sum(i, j) +=
          inner_product(left.col(i).data(), right.col(j).data(), count);
      sum(j, i) = sum(i, j);
    }
  }
}

bool invert_definite(Matrix& matrix) {
  const Eigen::LLT<Matrix> factor(matrix);
  // A squared pivot over the diagonal is the fraction of that term which the
  // earlier ones leave unexplained, so the test has no units.
  if (factor.info() != Eigen::Success ||
      !(factor.matrixLLT().diagonal().array().square() >
        1e-13 * matrix.diagonal().array())
           .all()) {
    return false;
  }
  // Column by column, which spares the library Eigen's blocked solver.
  matrix.setIdentity();
  for (Index j = 0; j < matrix.cols(); ++j) {
    factor.solveInPlace(matrix.col(j));
  }
  matrix = matrix.selfadjointView<Eigen::Lower>();
  return matrix.allFinite();
}

Vector semidefinite_eigenvalues(Matrix matrix, Runner& runner) {
  const double unit = matrix.diagonal().maxCoeff();
  if (!(unit > 0)) return Vector::Zero(matrix.rows());
  matrix /= unit;
  Vector off_diagonal(matrix.rows() - 1);
  tridiagonalise(matrix, off_diagonal, runner);
  Eigen::SelfAdjointEigenSolver<Matrix> solver;
  solver.computeFromTridiagonal(matrix.diagonal(), off_diagonal,
                                Eigen::EigenvaluesOnly);
  return unit * solver.eigenvalues().cwiseMax(0.0);
}

}  // namespace qdar
