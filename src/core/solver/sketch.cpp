#include "core/solver/sketch.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>

#include "core/solver/slices.h"
#include "core/solver/tuning.h"
#include "core/support/large_pages.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// Judged from a sample of a long column, which spares a pass over it. A
// negative value that is missed does no harm: the volatility has a floor.
bool may_be_negative(const double* column, Index rows) {
  const Index step = 1 + rows / tuning::kLongRows;
  bool negative = false;
  for (Index t = 0; t < rows; t += step) negative |= column[t] < 0;
  return negative;
}

// Sums value(y, w) times w over the rows.
template <class Value>
double weighted_sum(const Blocks& blocks, const Value& value) {
  constexpr float kLargest = 10;
  std::array<float, kFloatLanes> sums{};
  for (Index b = 0; b < blocks.count; ++b) {
    const float* y = blocks.values + b * blocks.stride;
    const float* w = y + kFloatLanes;
    for (Index l = 0; l < kFloatLanes; ++l) {
      const float limited = std::min(std::max(y[l], -kLargest), kLargest);
      sums[l] += w[l] * value(limited, w[l]);
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

// All of `whole`, if the weights are too uneven for a sample to stand for it.
Sketch::Part every(Index step, const Sketch::Part& whole) {
  if (step == 1) return whole;
  Blocks blocks = whole.blocks;
  blocks.count = blocks.count / step / 2 * 2;
  blocks.stride *= step;
  const double fraction =
      weighted_sum(blocks, [](float, float) { return 1.0F; });
  const double ratio = fraction * static_cast<double>(step);
  return ratio > 0.5 && ratio < 2 ? Sketch::Part{blocks, fraction} : whole;
}

}  // namespace

Sketch::Sketch(const Rows& rows, double y_unit, const Vector& units,
               const Restrictions& restrictions, Runner* runner)
    : profile_(Vector::Zero(rows.z.count)) {
  for (Index j = 0; j < rows.z.count; ++j) {
    if (may_be_negative(rows.z.values + j * rows.z.stride, rows.count))
      continue;
    profile_[j] = j == 0 ? 1 : 0.25 / static_cast<double>(rows.z.count - 1);
  }
  const double* first = std::find_if(rows.y, rows.y + rows.count - 1,
                                     [](double y) { return y != 0; });
  orientation_ = *first < 0 ? -1 : 1;
  Runner alone;
  fill(rows, y_unit, units, runner != nullptr ? *runner : alone);
  sample_ = every(
      rows.count > tuning::kLongRows ? rows.count / tuning::kSampleRows : 1,
      whole_);
  describe_response();
  factor_gram(sample_, restrictions);
  // The sample may miss the few rows in which a column is not 0.
  if (thinned() && !clearly_full_rank_) factor_gram(whole_, restrictions);
}

void Sketch::fill(const Rows& rows, double y_unit, const Vector& units,
                  Runner& runner) {
  const Index width = (units.size() + 2) * kFloatLanes;
  const Index count =
      (rows.count + 2 * kFloatLanes - 1) / (2 * kFloatLanes) * 2;
  // A pack that straddles two cache lines is slower to load.
  constexpr std::size_t kPack = kFloatLanes * sizeof(float);
  allocate(values_, count * width + kFloatLanes);
  void* start = values_.data();
  std::size_t room = kPack;
  auto* blocks = static_cast<float*>(std::align(kPack, 1, start, room));
  std::fill_n(blocks + (count - 2) * width, 2 * width, 0);
  whole_ = {{blocks, count, width, rows.x.count, rows.z.count}, 1};

  Vector factors = units / y_unit;
  const Vector profile =
      profile_.cwiseProduct(factors.tail(rows.z.count)) / y_unit;
  factors.tail(rows.z.count) *= 1 / y_unit;
  Vector weights;
  allocate(weights, padded(rows.count));
  Vector totals(count_slices(rows.count));
  for_each_slice(rows, runner, [&](Index i, Index first, const Rows& part) {
    kernels().fill_blocks(part, {y_unit, factors.data(), profile.data()},
                          blocks + first / kFloatLanes * width,
                          weights.data() + first);
    totals[i] = weights.segment(first, part.count).sum();
  });
  const double total = totals.sum();
  loss_scale_ = total * y_unit;
  const double per_weight = total > 0 ? 1 / total : 0;
  for_each_slice(rows, runner, [&](Index, Index first, const Rows& part) {
    for (Index t = first; t < first + part.count; t += kFloatLanes) {
      float* out = blocks + t / kFloatLanes * width + kFloatLanes;
      for (Index l = 0; l < std::min(kFloatLanes, rows.count - t); ++l) {
        // Subnormal numbers are slow, and weights so small decide nothing.
        const double weight = weights[t + l] * per_weight;
        out[l] = weight > 1e-15 ? static_cast<float>(weight) : 0;
      }
    }
  });
}

void Sketch::describe_response() {
  const auto mean = [&](const auto& value) {
    return weighted_sum(sample_.blocks, value) / sample_.fraction;
  };
  centre_ = mean([](float y, float) { return y; });
  const auto centre = static_cast<float>(centre_);
  const double deviation =
      mean([&](float y, float) { return std::abs(y - centre); });
  spread_ = std::max(deviation / std::log(4.0), 1e-4);
  effective_rows_ = 1 / std::max(mean([](float, float w) { return w; }), 1e-9);
}

void Sketch::factor_gram(const Part& part, const Restrictions& restrictions) {
  const Index terms = part.blocks.location_terms + part.blocks.scale_terms;
  gram_.setZero(terms, terms);
  kernels().block_gram(part.blocks, gram_.data());
  gram_ /= part.fraction;
  for (Index j = 0; j < terms; ++j) {
    for (Index i = 0; i < j; ++i) gram_(i, j) = gram_(j, i);
  }
  valleys_ = find_valleys(gram_, factor(restrictions), profile_);
  if (valleys_.empty()) return;
  const bool full_rank = clearly_full_rank_;
  const Index locations = part.blocks.location_terms;
  auto corner = gram_.topLeftCorner(locations, locations);
  for (const Valley& valley : valleys_) {
    const Vector image = corner.lazyProduct(valley.phi);
    corner += (tuning::kValleyRidge / image.dot(valley.phi) * image)
                  .lazyProduct(image.transpose());
  }
  factor(restrictions);
  clearly_full_rank_ = full_rank;
}

// Sets what follows from the Gram matrix. Returns its Cholesky factor, or 0.
Matrix Sketch::factor(const Restrictions& restrictions) {
  const Index terms = gram_.cols();
  // The ridge covers the rounding of single precision.
  Matrix ridged = gram_;
  ridged.diagonal() = gram_.diagonal().array() * (1 + 1e-5) + 1e-20;
  for (Index j = 0; j < terms; ++j) {
    if (restrictions.holds(j)) set_apart(ridged, j);
  }
  const Eigen::LLT<Eigen::Ref<Matrix>> cholesky(ridged);
  const bool factored = cholesky.info() == Eigen::Success && ridged.allFinite();
  inverse_factor_.setIdentity(terms, terms);
  clearly_full_rank_ = factored;
  for (Index j = 0; j < terms; ++j) {
    if (restrictions.holds(j)) {
      inverse_factor_(j, j) = 0;
    } else if (factored) {
      cholesky.matrixU().solveInPlace(inverse_factor_.col(j));
      const double pivot = cholesky.matrixLLT()(j, j);
      clearly_full_rank_ &=
          gram_(j, j) > 1e-15 && pivot * pivot > 1e-2 * gram_(j, j);
    }
  }
  if (!factored) ridged.setZero();
  return ridged;
}

}  // namespace qdar
