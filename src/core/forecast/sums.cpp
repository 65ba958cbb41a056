#include "core/forecast/sums.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/forecast/shortfall.h"

namespace qdar {
namespace {

// Weighted sums, which are put in order only as far as a quantile needs it.
class WeightedSums {
 public:
  using Entry = std::pair<double, double>;  // a sum and its weight

  explicit WeightedSums(std::vector<Entry> entries)
      : entries_(std::move(entries)) {}

  [[nodiscard]] Index size() const {
    return static_cast<Index>(entries_.size());
  }

  // The entry at a place, counted from the end of a tail.
  [[nodiscard]] const Entry& at(Index place, bool upper) const {
    return entries_[upper ? size() - 1 - place : place];
  }

  // The place at which the weights reach `mass`, or else the last. No entry
  // before it lies farther in.
  Index reach(double mass, bool upper) {
    Index begin = 0;
    Index end = size();
    while (end - begin > 1) {
      const Index middle = begin + (end - begin) / 2;
      const auto [below, above] = halve(begin, middle, end);
      const double outer = upper ? above : below;
      const bool within = outer >= mass;
      if (!within) mass -= outer;
      (within == upper ? begin : end) = middle;
    }
    return upper ? size() - 1 - begin : begin;
  }

 private:
  // Parts a range at its middle, once, and gives the weights of the halves.
  std::pair<double, double> halve(Index begin, Index middle, Index end) {
    const auto [halves, is_new] = halves_.try_emplace(middle, 0, 0);
    if (is_new) {
      const auto first = entries_.begin();
      std::nth_element(first + begin, first + middle, first + end);
      for (Index i = begin; i < end; ++i) {
        (i < middle ? halves->second.first : halves->second.second) +=
            entries_[i].second;
      }
    }
    return halves->second;
  }

  std::vector<Entry> entries_;
  std::map<Index, std::pair<double, double>> halves_;
};

// Fills in one step and level.
void fill_step(WeightedSums& sums, double tau, Index step, Index level,
               PathTails& out) {
  const bool upper = tau > 0.5;
  const double alpha = upper ? 1 - tau : tau;
  const auto paths = static_cast<double>(sums.size());
  const auto quantile_at = [&](double probability) {
    return sums.at(sums.reach(probability * paths, upper), upper).first;
  };
  const Index edge = sums.reach(alpha * paths, upper);
  const double quantile = sums.at(edge, upper).first;
  double weight_squares = 0;
  double depths = 0;
  double depth_squares = 0;
  for (Index place = 0; place <= edge; ++place) {
    const auto [sum, weight] = sums.at(place, upper);
    const double depth = weight * std::abs(sum - quantile);
    weight_squares += weight * weight;
    depths += depth;
    depth_squares += depth * depth;
  }
  const auto error = [&](double squares, double mean) {
    return std::sqrt(std::max(squares / paths - mean * mean, 0.0) / paths);
  };
  const double slack = error(weight_squares, alpha);
  out.quantile(step, level) = quantile;
  out.excess(step, level) = depths / (paths * alpha);
  out.quantile_error(step, level) =
      std::abs(quantile_at(alpha + slack) - quantile_at(alpha - slack)) / 2;
  out.shortfall_error(step, level) =
      error(depth_squares, depths / paths) / alpha;
}

}  // namespace

PathTails path_tails(const MatrixView& paths, const Sampling& sampling,
                     const VectorView& tau, Index from, Runner& runner) {
  const Matrix blank = Matrix::Zero(paths.rows(), tau.size());
  PathTails out{blank, blank, blank, blank};
  std::vector<PathDraws> draws;
  draws.reserve(paths.cols());
  for (Index i = 0; i < paths.cols(); ++i) draws.emplace_back(sampling, i);
  Vector sums = Vector::Zero(paths.cols());
  for (Index step = 0; step < paths.rows(); ++step) {
    runner.check();
    sums += paths.row(step);
    for (PathDraws& path : draws) path.skip();
    if (step < from) continue;
    if (sums.size() == 0 || !sums.allFinite()) {
      throw std::invalid_argument("Need finite values.");
    }
    std::vector<WeightedSums::Entry> entries(sums.size());
    for (Index i = 0; i < sums.size(); ++i) {
      entries[i] = {sums[i], draws[i].weight()};
    }
    WeightedSums weighted(std::move(entries));
    for (Index k = 0; k < tau.size(); ++k) {
      fill_step(weighted, tau[k], step, k, out);
    }
  }
  return out;
}

Eigen::VectorXi worst_stretches(const VectorView& values, Index width,
                                const VectorView& tau, Runner& runner) {
  // Stretches with the same tail differ by rounding alone.
  constexpr double kRounding = 1e-12;
  Eigen::VectorXi begins = Eigen::VectorXi::Zero(tau.size());
  Vector worst = Vector::Constant(tau.size(), -HUGE_VAL);
  for (Index begin = 0; begin + width <= values.size(); ++begin) {
    if (begin % width == 0) runner.check();
    const SampleTails tails = sample_tails(values.segment(begin, width), tau);
    for (Index k = 0; k < tau.size(); ++k) {
      const double loss =
          tails.excess[k] + (tau[k] > 0.5 ? 1 : -1) * tails.quantile[k];
      if (loss - kRounding * std::abs(loss) > worst[k]) {
        worst[k] = loss;
        begins[k] = static_cast<int>(begin);
      }
    }
  }
  return begins;
}

}  // namespace qdar
