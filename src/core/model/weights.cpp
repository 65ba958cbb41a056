#include "core/model/weights.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/support/sample_quantile.h"

namespace qdar {
namespace {

// Adds up contribution(sizes, series) over the sizes that a row looks back on:
// |y| at each lag up to the order, and the root of each average.
template <class Contribution>
void sum_over_past(const MatrixView& data, const Terms& terms, Index first,
                   Index series_count, const Contribution& contribution,
                   Eigen::Ref<Vector> out) {
  Index order = 0;
  out.setZero();
  for (const auto* part : {&terms.location, &terms.scale}) {
    for (const Term& term : *part) {
      if (term.column >= series_count) continue;
      if (!is_average(term)) {
        order = std::max(order, term.memory);
        continue;
      }
      Matrix window(out.size(), 1);
      fill_design(data, {term}, first, window);
      out.array() += contribution(window.col(0).array().sqrt(), term.column);
    }
  }
  for (Index series = 0; series < series_count; ++series) {
    for (Index lag = 1; lag <= order; ++lag) {
      const auto y = data.col(series).segment(first - lag, out.size());
      out.array() += contribution(y.array().abs(), series);
    }
  }
}

void cubic_weights(const MatrixView& data, const Terms& terms, Index first,
                   const VectorView& scales, Eigen::Ref<Vector> out) {
  const Vector inverse = scales.cwiseInverse();
  const auto cube = [&](const auto& sizes, Index series) {
    return (sizes * inverse[series]).cube();
  };
  sum_over_past(data, terms, first, scales.size(), cube, out);
  out = (1 + out.array()).inverse();
}

// Ling (2005), with C the 95% quantile of |y|.
void ling_weights(const MatrixView& data, const Terms& terms, Index first,
                  Index series_count, Eigen::Ref<Vector> out) {
  Vector limits(series_count);
  for (Index series = 0; series < series_count; ++series) {
    limits[series] = sample_quantile(data.col(series).cwiseAbs(), 0.95);
    if (limits[series] == 0) limits[series] = robust_scale(data.col(series));
  }
  const auto excess = [&](const auto& sizes, Index series) {
    return (sizes > limits[series]).select(sizes / limits[series], 0);
  };
  sum_over_past(data, terms, first, series_count, excess, out);
  out = out.cwiseMax(1).array().cube().inverse();
}

// The first rows average over the observations that there are.
void volatility_weights(const MatrixView& data, Index first, Index series_count,
                        Eigen::Ref<Vector> out) {
  constexpr Index kMonth = 22;
  const Index early = std::clamp<Index>(kMonth - first, 0, out.size());
  Matrix recent(out.size(), 1);
  out.setConstant(0.1);
  for (Index series = 0; series < series_count; ++series) {
    const auto y = data.col(series);
    const double mean_square = y.cwiseAbs2().mean();
    if (mean_square == 0) continue;
    for (Index t = 0; t < early; ++t) {
      recent(t, 0) =
          first + t == 0 ? mean_square : y.head(first + t).cwiseAbs2().mean();
    }
    if (early < out.size()) {
      fill_design(data, {make_term("sma", series, kMonth)}, first + early,
                  recent.bottomRows(out.size() - early));
    }
    out += recent / (mean_square * static_cast<double>(series_count));
  }
  out = out.cwiseSqrt().cwiseInverse();
}

}  // namespace

Weighting weighting_named(const std::string& name) {
  if (name == "none") return Weighting::kNone;
  if (name == "cubic") return Weighting::kCubic;
  if (name == "ling") return Weighting::kLing;
  if (name == "volatility") return Weighting::kVolatility;
  throw std::invalid_argument("There are no weights called " + name + ".");
}

double robust_scale(const VectorView& y) {
  constexpr double kNormalMedianSize = 0.6744897501960817;
  Vector sizes = y.cwiseAbs();
  const Index count =
      std::remove(sizes.data(), sizes.data() + sizes.size(), 0.0) -
      sizes.data();
  return count == 0
             ? 1
             : sample_quantile(sizes.head(count), 0.5) / kNormalMedianSize;
}

void fill_weights(const MatrixView& data, const Terms& terms, Index first,
                  Weighting weighting, const VectorView& scales,
                  Eigen::Ref<Vector> out) {
  if (first < memory(terms) || first + out.size() > data.rows() ||
      scales.size() > data.cols()) {
    throw std::invalid_argument("The weights reach outside the data.");
  }
  switch (weighting) {
    case Weighting::kCubic:
      return cubic_weights(data, terms, first, scales, out);
    case Weighting::kLing:
      return ling_weights(data, terms, first, scales.size(), out);
    case Weighting::kVolatility:
      return volatility_weights(data, first, scales.size(), out);
    default:
      out.setOnes();
  }
}

Vector efficient_weights(const MatrixView& scale_design,
                         const VectorView& gamma) {
  const Vector size = (scale_design * gamma).cwiseAbs();
  const double median = sample_quantile(size, 0.5);
  if (!(median > 0)) return Vector::Ones(size.size());
  return (size / median).cwiseMax(0.25).cwiseSqrt().cwiseInverse();
}

}  // namespace qdar
