#include "core/solver/restricted.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/support/symmetric.h"

namespace qdar {
namespace {

// Correlated columns break the optimality condition together, though few of
// them are needed. So a round admits only so many, or half the active number.
constexpr std::size_t kAdmitted = 8;

}  // namespace

ActiveSet::ActiveSet(Solver& solver, const VectorView& y, const MatrixView& x,
                     const MatrixView& z, const VectorView& w,
                     const Restrictions& restrictions, double tau, Vector start)
    : solver_(solver),
      y_(y),
      x_(x),
      z_(z),
      w_(w),
      restrictions_(restrictions),
      tau_(tau),
      terms_(x.cols() + z.cols()),
      start_(std::move(start)) {
  restrictions.check(terms_);
  if (start_.size() != 0 && start_.size() != terms_) {
    throw std::invalid_argument("A start must have every coefficient.");
  }
  // A problem needs a column, and a scale part needs its constant.
  const Index needed = z.cols() > 0 ? x.cols() : 0;
  for (Index j = 0; j < terms_; ++j) {
    const bool zero = restrictions.holds(j)
                          ? restrictions.fixed[j] == 0
                          : restrictions.lasso_on(j) > 0 &&
                                (start_.size() == 0 || start_[j] == 0);
    if (!zero || j == needed) active_.push_back(j);
  }
  build();
}

Solution ActiveSet::solve(Search search) {
  if (start_.size() == 0) search = Search::kFull;
  const auto search_from = [&](const Vector& hint) {
    return widened(solver_.solve(*problem_, tau_, active_part(hint), search));
  };
  Solution solution = search_from(start_);
  while (admit(solution)) {
    do {
      solution.theta = active_part(solution.theta);
      solution = widened(solver_.resume(*problem_, tau_, std::move(solution)));
    } while (admit(solution));
    if (search == Search::kLocal) break;
    solution = search_from(solution.theta);
  }
  return solution;
}

Vector ActiveSet::slopes(Solution minimum) {
  minimum.theta = active_part(minimum.theta);
  const Descent::Scores scores =
      solver_.descent().scores(*problem_, tau_, minimum);
  Vector slopes(terms_);
  for (Index j = 0; j < terms_; ++j) {
    const Vector& score = j < x_.cols() ? scores.location : scores.scale;
    slopes[j] = inner_product(column(j), score.data(), y_.size());
  }
  return slopes;
}

void ActiveSet::residuals(Solution minimum, const Eigen::Ref<Vector>& out) {
  minimum.theta = active_part(minimum.theta);
  solver_.descent().residuals(*problem_, tau_, minimum, out);
}

// Brings in the columns that would lower `minimum` most, if there are any.
bool ActiveSet::admit(const Solution& minimum) {
  std::vector<Index> waiting;
  for (Index j = 0; j < terms_; ++j) {
    if (!restrictions_.holds(j) &&
        !std::binary_search(active_.begin(), active_.end(), j)) {
      waiting.push_back(j);
    }
  }
  if (waiting.empty()) return false;
  Vector pull = slopes(minimum);
  for (const Index j : waiting) {
    const double sign = restrictions_.sign_of(j);
    pull[j] = (sign == 0 ? std::abs(pull[j]) : sign * pull[j]) /
              restrictions_.lasso[j];
  }
  waiting.erase(std::remove_if(waiting.begin(), waiting.end(),
                               [&](Index j) { return !(pull[j] > 1); }),
                waiting.end());
  if (waiting.empty()) return false;
  std::stable_sort(waiting.begin(), waiting.end(),
                   [&](Index a, Index b) { return pull[a] > pull[b]; });
  const std::size_t room = std::max<std::size_t>(1, kMaxTerms - active_.size());
  waiting.resize(std::min(
      {waiting.size(), room, std::max(kAdmitted, active_.size() / 2)}));
  active_.insert(active_.end(), waiting.begin(), waiting.end());
  std::sort(active_.begin(), active_.end());
  build();
  return true;
}

void ActiveSet::build() {
  const auto count = static_cast<Index>(active_.size());
  if (count > kMaxTerms) {
    throw std::invalid_argument(
        "The penalty leaves more coefficients than the solver can fit.");
  }
  columns_.resize(y_.size(), count);
  for (Index i = 0; i < count; ++i) {
    std::copy_n(column(active_[i]), y_.size(), columns_.col(i).data());
  }
  const Index location =
      std::lower_bound(active_.begin(), active_.end(), x_.cols()) -
      active_.begin();
  problem_.emplace(
      y_, columns_.leftCols(location), columns_.rightCols(count - location), w_,
      Restrictions{
          active_part(restrictions_.fixed), active_part(restrictions_.lasso),
          active_part(restrictions_.ridge), active_part(restrictions_.sign)});
}

const double* ActiveSet::column(Index term) const {
  return term < x_.cols() ? x_.col(term).data()
                          : z_.col(term - x_.cols()).data();
}

Vector ActiveSet::active_part(const Vector& all) const {
  Vector part(all.size() == 0 ? 0 : active_.size());
  for (Index i = 0; i < part.size(); ++i) part[i] = all[active_[i]];
  return part;
}

Solution ActiveSet::widened(Solution solution) const {
  Vector all = Vector::Zero(terms_);
  for (Index i = 0; i < solution.theta.size(); ++i) {
    all[active_[i]] = solution.theta[i];
  }
  solution.theta = std::move(all);
  return solution;
}

Solution solve_restricted(Solver& solver, const VectorView& y,
                          const MatrixView& x, const MatrixView& z,
                          const VectorView& w, const Restrictions& restrictions,
                          double tau, const Vector& start, Search search) {
  ActiveSet set(solver, y, x, z, w, restrictions, tau, start);
  return set.full_rank() ? set.solve(search) : Solution();
}

Vector loss_slopes(Solver& solver, const VectorView& y, const MatrixView& x,
                   const MatrixView& z, const VectorView& w,
                   const Restrictions& restrictions, double tau,
                   const Vector& theta) {
  ActiveSet set(solver, y, x, z, w, restrictions, tau, theta);
  return set.slopes(set.solve(Search::kLocal));
}

}  // namespace qdar
