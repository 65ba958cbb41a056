#include "core/solver/linearisation.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/solver/slices.h"
#include "core/support/large_pages.h"

namespace qdar {

double Linearisation::evaluate(const Rows& rows, const Vector& theta,
                               double tau) {
  if (residual_.size() < rows.count) {
    for (Vector* by_row : {&residual_, &root_, &scratch_}) {
      allocate(*by_row, padded(rows.count));
    }
  }
  subproblem_.tau = tau;
  slice_totals_.resize(count_slices(rows.count));
  for_each_slice(rows, runner_, [&](Index i, Index first, const Rows& part) {
    slice_totals_[i] =
        kernels().evaluate(part, theta.data(), tau, state(first));
  });
  double loss = 0;
  total_root_ = 0;
  for (const RowTotals& totals : slice_totals_) {
    loss += totals.loss;
    total_root_ += totals.root;
  }
  return loss;
}

void Linearisation::build(const Problem& problem, const Vector& theta,
                          Index size, const std::vector<Pinned>& pinned,
                          Curvature curvature) {
  const Rows& rows = problem.jittered_rows();
  // Below 1e-8 of the typical root, h_t is rounding.
  const double typical_root = std::max(total_root_ / problem.total_weight(),
                                       Problem::kJitter * problem.y_unit());
  root_floor_ = 1e-8 * typical_root;
  units_ = problem.units() / problem.y_unit();
  units_.tail(rows.z.count) *= 2 * typical_root / problem.y_unit();
  const Restrictions& restrictions = problem.restrictions();
  for (Index j = 0; j < units_.size(); ++j) {
    if (restrictions.holds(j)) units_[j] = 0;
  }

  split(rows, size, pinned);
  gather(rows, restrictions.fixes_only() ? 0 : theta.size());
  add_kinks(problem, theta);
  basis_.clear();
  for (const Pinned& pin : pinned) {
    basis_.push_back(
        std::lower_bound(working_.begin(), working_.end(), pin.row) -
        working_.begin());
  }
  subproblem_.flat_slope = 1e-12 * problem.total_weight();
  subproblem_.curved = curvature.used;
  if (subproblem_.curved) add_curvature(rows, pinned, curvature.damping);
  if (restrictions.ridge.size() > 0) add_ridge(restrictions, theta);
}

// Lists the working rows, and sums the gradient of the others.
void Linearisation::split(const Rows& rows, Index size,
                          const std::vector<Pinned>& pinned) {
  const Index slices = count_slices(rows.count);
  measure(rows, pinned);
  const double limit = reach(rows.count, size);
  slice_gradients_.resize(units_.size(), slices);
  slice_rows_.resize(slices);
  for_each_slice(rows, runner_, [&](Index i, Index first, const Rows& part) {
    const double* distance = scratch_.data() + first;
    kernels().far_gradient(part, state(first), root_floor_, subproblem_.tau,
                           distance, limit, slice_gradients_.col(i).data());
    std::vector<Index>& near = slice_rows_[i];
    near.clear();
    for (Index t = 0; t < part.count; ++t) {
      if (!(distance[t] > limit)) near.push_back(first + t);
    }
  });
  working_.clear();
  subproblem_.gradient.setZero(units_.size());
  for (Index i = 0; i < slices; ++i) {
    working_.insert(working_.end(), slice_rows_[i].begin(),
                    slice_rows_[i].end());
    subproblem_.gradient += slice_gradients_.col(i).cwiseProduct(units_);
  }
}

// Puts the distances of the rows into scratch_.
void Linearisation::measure(const Rows& rows,
                            const std::vector<Pinned>& pinned) {
  for_each_slice(rows, runner_, [&](Index, Index first, const Rows& part) {
    kernels().distances(part, state(first), root_floor_, units_.data(),
                        scratch_.data() + first);
  });
  for (const Pinned& pin : pinned) {
    if (pin.row < rows.count) scratch_[pin.row] = 0;
  }
}

// The distance within which about `size` rows lie, judged from a sample.
double Linearisation::reach(Index rows, Index size) {
  if (2 * size >= rows) return std::numeric_limits<double>::infinity();
  const Index step = std::max<Index>(1, size / 16);
  sample_.clear();
  for (Index t = 0; t < rows; t += step) {
    sample_.push_back(std::isnan(scratch_[t]) ? 0 : scratch_[t]);
  }
  const auto nth = sample_.begin() + size / step;
  std::nth_element(sample_.begin(), nth, sample_.end());
  return *nth;
}

// Leaves room for `kinks` more rows, filled with 0.
void Linearisation::gather(const Rows& rows, Index kinks) {
  const auto count = static_cast<Index>(working_.size());
  Matrix& jacobian = subproblem_.jacobian;
  if (jacobian.rows() < padded(count + kinks) ||
      jacobian.cols() != units_.size()) {
    jacobian.resize(padded(std::min(2 * count, rows.count) + kinks),
                    units_.size());
    for (Vector* by_row :
         {&subproblem_.residual, &subproblem_.weight, &slope_}) {
      by_row->resize(jacobian.rows());
    }
  }
  subproblem_.rows = count;
  for (Index i = 0; i < count; ++i) {
    const Index t = working_[i];
    subproblem_.residual[i] = residual_[t];
    subproblem_.weight[i] = rows.w[t];
    slope_[i] = slope(t);
  }
  for (Index j = 0; j < rows.x.count; ++j) {
    const double* x = rows.x.values + j * rows.x.stride;
    const double unit = units_[j];
    for (Index i = 0; i < count; ++i) jacobian(i, j) = x[working_[i]] * unit;
  }
  for (Index j = rows.x.count; j < units_.size(); ++j) {
    const double* z = rows.z.values + (j - rows.x.count) * rows.z.stride;
    const double unit = units_[j];
    for (Index i = 0; i < count; ++i) {
      jacobian(i, j) = z[working_[i]] * unit * slope_[i];
    }
  }
  jacobian.middleRows(count, padded(count + kinks) - count).setZero();
}

// A kink with slopes `up` and `down` from 0 is a row with residual -theta and
// weight up + down, once the tilt that the check function gives it is made
// good. A forbidden sign gets a slope far beyond what the data's rows can
// offer.
void Linearisation::add_kinks(const Problem& problem, const Vector& theta) {
  const Restrictions& restrictions = problem.restrictions();
  const double wall = 1e3 * problem.total_weight();
  for (Index j = 0; j < theta.size(); ++j) {
    if (!restrictions.kinked(j)) continue;
    const double size = restrictions.lasso_on(j) * units_[j];
    const double up = restrictions.sign_of(j) < 0 ? wall : size;
    const double down = restrictions.sign_of(j) > 0 ? wall : size;
    const Index place = subproblem_.rows++;
    working_.push_back(problem.rows().count + j);
    subproblem_.jacobian(place, j) = 1;
    subproblem_.residual[place] = -theta[j] / units_[j];
    subproblem_.weight[place] = up + down;
    subproblem_.gradient[j] += (up + down) * subproblem_.tau - down;
  }
}

void Linearisation::add_ridge(const Restrictions& restrictions,
                              const Vector& theta) {
  if (!subproblem_.curved)
    subproblem_.hessian.setZero(theta.size(), theta.size());
  subproblem_.curved = true;
  for (Index j = 0; j < theta.size(); ++j) {
    const double size = 2 * restrictions.ridge_on(j) * units_[j];
    subproblem_.gradient[j] += size * theta[j];
    subproblem_.hessian(j, j) += size * units_[j];
  }
}

// The Hessian of the Lagrangian: sum w_t psi_t z_t z_t' / (4 S_Q(h_t)^3).
void Linearisation::add_curvature(const Rows& rows,
                                  const std::vector<Pinned>& pinned,
                                  double damping) {
  const double tau = subproblem_.tau;
  const auto row_curvature = [&](Index t, double score) {
    const double root = std::max(std::abs(root_[t]), root_floor_);
    return 0.25 * (score * std::copysign(1.0, root_[t]) + damping * rows.w[t]) /
           (root * root * root);
  };
  const Index scales = rows.z.count;
  slice_hessians_.setZero(scales * scales, count_slices(rows.count));
  for_each_slice(rows, runner_, [&](Index i, Index first, const Rows& part) {
    for (Index t = first; t < first + part.count; ++t) {
      scratch_[t] = row_curvature(
          t, rows.w[t] * (tau - 0.5 + std::copysign(0.5, residual_[t])));
    }
    for (const Pinned& pin : pinned) {
      if (pin.row < first || pin.row >= first + part.count) continue;
      const double w = rows.w[pin.row];
      scratch_[pin.row] = row_curvature(
          pin.row, std::clamp(pin.multiplier, w * (tau - 1), w * tau));
    }
    kernels().gram(part.z, part.count, scratch_.data() + first,
                   slice_hessians_.col(i).data());
  });
  subproblem_.hessian.setZero(units_.size(), units_.size());
  const Index first = rows.x.count;
  for (Index j = first; j < units_.size(); ++j) {
    for (Index i = j; i < units_.size(); ++i) {
      subproblem_.hessian(i, j) = subproblem_.hessian(j, i) =
          slice_hessians_.row(i - first + (j - first) * scales).sum() *
          units_[i] * units_[j];
    }
  }
}

}  // namespace qdar
