// A single precision copy of a problem, on which starting points are tried.
#pragma once

#include <vector>

#include "core/kernels/kernels.h"
#include "core/solver/restrictions.h"
#include "core/support/types.h"

namespace qdar {

// Columns are in their typical units, and each row is divided by a rough
// volatility, which leaves the loss as it is. Rounding to single precision then
// makes the sketch, and so the search, the same in any units. A long series is
// thinned to at most kMaxRows.
class Sketch {
 public:
  static constexpr Index kMaxRows = 16384;

  Sketch(const Rows& rows, double y_unit, const Vector& units,
         const Restrictions& restrictions);

  Blocks blocks() const {
    return {values_.data(), (rows_ + kFloatLanes - 1) / kFloatLanes,
            location_terms_, profile_.size()};
  }
  Index rows() const { return rows_; }

  // The gamma of the rough volatility: it gives h_t = 1 in every row.
  const Vector& profile() const { return profile_; }

  // Of the logistic distribution that matches y.
  double centre() const { return centre_; }
  double spread() const { return spread_; }

  // The weights sum to 1, and their squares to 1 / effective_rows().
  double effective_rows() const { return effective_rows_; }

  // A loss on the sketch times this is about that on the problem.
  double loss_scale() const { return loss_scale_; }

  // (X Z)' diag(w) (X Z), and a factor F of its inverse F F' among the free
  // coefficients. The rows of F for the fixed ones are 0.
  const Matrix& gram() const { return gram_; }
  const Matrix& inverse_factor() const { return inverse_factor_; }
  bool clearly_full_rank() const { return clearly_full_rank_; }

  // +1 or -1, and the opposite for -y: it lets a mirrored series be searched
  // along the mirrored path.
  double orientation() const { return orientation_; }

 private:
  void fill(const Rows& rows, double y_unit, const Vector& units, Index step);
  void describe_response();
  void factor_gram(const Restrictions& restrictions);

  Index rows_ = 0;
  Index location_terms_;
  std::vector<float> values_;
  Vector profile_;
  Matrix gram_;
  Matrix inverse_factor_;
  double centre_ = 0;
  double spread_ = 1;
  double effective_rows_ = 1;
  double loss_scale_ = 1;
  double orientation_ = 1;
  bool clearly_full_rank_ = false;
};

}  // namespace qdar
