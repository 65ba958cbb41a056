// A single precision copy of a problem, on which starting points are tried.
#pragma once

#include <vector>

#include "core/kernels/kernels.h"
#include "core/solver/restrictions.h"
#include "core/solver/valley.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace qdar {

// Columns are in their typical units, and each row is divided by a rough
// volatility, which leaves the loss as it is. Rounding to single precision then
// makes the sketch, and so the search, the same in any units.
class Sketch {
 public:
  Sketch(const Rows& rows, double y_unit, const Vector& units,
         const Restrictions& restrictions, Runner* runner);
  Sketch(const Sketch&) = delete;
  Sketch& operator=(const Sketch&) = delete;

  // Blocks of rows, with their fraction of the weights.
  struct Part {
    Blocks blocks;
    double fraction;
  };
  const Part& whole() const { return whole_; }
  // Of a long series, evenly spaced blocks; of a short one, all. What follows
  // is estimated from them.
  const Part& sample() const { return sample_; }
  bool thinned() const { return sample_.blocks.count < whole_.blocks.count; }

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
  // coefficients. The rows of F for the fixed ones are 0. If there are
  // valleys, the Gram matrix has a ridge for each.
  const Matrix& gram() const { return gram_; }
  const Matrix& inverse_factor() const { return inverse_factor_; }
  bool clearly_full_rank() const { return clearly_full_rank_; }

  const std::vector<Valley>& valleys() const { return valleys_; }

  // +1 or -1, and the opposite for -y: it lets a mirrored series be searched
  // along the mirrored path.
  double orientation() const { return orientation_; }

 private:
  void fill(const Rows& rows, double y_unit, const Vector& units,
            Runner& runner);
  void describe_response();
  void factor_gram(const Part& part, const Restrictions& restrictions);
  Matrix factor(const Restrictions& restrictions);

  Eigen::VectorXf values_;
  Part whole_{};
  Part sample_{};
  Vector profile_;
  Matrix gram_;
  Matrix inverse_factor_;
  std::vector<Valley> valleys_;
  double centre_ = 0;
  double spread_ = 1;
  double effective_rows_ = 1;
  double loss_scale_ = 1;
  double orientation_ = 1;
  bool clearly_full_rank_ = false;
};

}  // namespace qdar
