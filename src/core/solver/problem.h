// One weighted check-loss problem, prepared once for any number of levels.
#pragma once

#include "core/kernels/kernels.h"
#include "core/solver/restrictions.h"
#include "core/solver/sketch.h"
#include "core/support/types.h"

namespace qdar {

// Refers to the caller's arrays, which must outlive it. The first column of a
// scale design is the constant.
class Problem {
 public:
  // With a `runner`, a long series is prepared on its threads.
  Problem(const VectorView& y, const MatrixView& location_design,
          const MatrixView& scale_design, const VectorView& weights,
          Restrictions restrictions = {}, Runner* runner = nullptr);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  Index terms() const { return units_.size(); }
  Index free_terms() const { return free_terms_; }
  bool linear() const { return rows_.z.count == 0; }
  // Of the columns whose coefficients are neither fixed nor penalised.
  bool full_rank() const { return full_rank_; }
  const Rows& rows() const { return rows_; }

  const Restrictions& restrictions() const { return restrictions_; }
  double penalty(const Vector& theta) const {
    return restrictions_.penalty(theta);
  }
  // Gives another value to a coefficient that is fixed already.
  void hold(Index term, double value);

  // The rows with y moved by about kJitter * y_unit(). Ties are then gone, and
  // with them the degenerate vertices on which a simplex can cycle.
  const Rows& jittered_rows() const { return jittered_rows_; }
  static constexpr double kJitter = 1e-11;

  // A typical size of y, and of each coefficient. All tolerances are relative
  // to these, so the units of the data do not matter.
  double y_unit() const { return y_unit_; }
  const Vector& units() const { return units_; }
  double total_weight() const { return total_weight_; }
  const Sketch& sketch() const { return sketch_; }

 private:
  Rows rows_;
  Restrictions restrictions_;
  Index free_terms_;
  double y_unit_;
  Vector units_;
  double total_weight_;
  Sketch sketch_;
  Vector jittered_y_;
  Rows jittered_rows_;
  bool full_rank_;
};

}  // namespace qdar
