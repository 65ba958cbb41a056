// Symmetric matrices: summing them by blocks of rows, inverses, eigenvalues.
#pragma once

#include <algorithm>

#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// Sums over time go by blocks, so that memory does not grow with the sample.
constexpr Index kBlockRows = 128;

// Calls visit(first, count) on each block of the rows 0 to rows - 1.
template <typename Visit>
void for_each_block(Index rows, Runner& runner, Visit visit) {
  for (Index first = 0; first < rows; first += kBlockRows) {
    runner.check();
    visit(first, std::min(kBlockRows, rows - first));
  }
}

double inner_product(const double* left, const double* right, Index count);

// Adds left' right, over the first `count` rows, to `sum`. That product must be
// symmetric.
void add_symmetric_product(const Matrix& left, const Matrix& right, Index count,
                           Matrix& sum);

// Gives a term the row and column of the identity, so that a factor or an
// inverse is that of the other terms.
inline void set_apart(Matrix& matrix, Index term) {
  matrix.row(term).setZero();
  matrix.col(term).setZero();
  matrix(term, term) = 1;
}

// Inverts a positive definite matrix in place, whatever the units of its rows.
// Returns false if it is singular to working precision.
bool invert_definite(Matrix& matrix);

// The eigenvalues of a positive semidefinite matrix.
Vector semidefinite_eigenvalues(Matrix matrix, Runner& runner);

}  // namespace qdar
