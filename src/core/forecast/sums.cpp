#include "core/forecast/sums.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/forecast/shortfall.h"

namespace qdar {
namespace {

// A sum and its weight, in increasing order of the sums.
using Weighted = std::vector<std::pair<double, double>>;

// Fills in one step and level. `first` runs from the level's tail inwards.
template <class Iterator>
void fill_step(Iterator first, Iterator last, double alpha, Index step,
               Index level, PathTails& out) {
  const auto paths = static_cast<double>(last - first);
  const auto reach = [&](double probability) {
    auto at = first;
    for (double mass = at->second; mass < probability * paths && at + 1 != last;
         mass += at->second) {
      ++at;
    }
    return at;
  };
  const auto edge = reach(alpha);
  double weight_squares = 0;
  double depths = 0;
  double depth_squares = 0;
  for (auto at = first; at != edge + 1; ++at) {
    const double depth = at->second * std::abs(at->first - edge->first);
    weight_squares += at->second * at->second;
    depths += depth;
    depth_squares += depth * depth;
  }
  const auto error = [&](double squares, double mean) {
    return std::sqrt(std::max(squares / paths - mean * mean, 0.0) / paths);
  };
  const double slack = error(weight_squares, alpha);
  out.quantile(step, level) = edge->first;
  out.excess(step, level) = depths / (paths * alpha);
  out.quantile_error(step, level) =
      std::abs(reach(alpha + slack)->first - reach(alpha - slack)->first) / 2;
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
  Weighted sorted(paths.cols());
  for (Index step = 0; step < paths.rows(); ++step) {
    runner.check();
    sums += paths.row(step);
    for (PathDraws& path : draws) path.skip();
    if (step < from) continue;
    if (sums.size() == 0 || !sums.allFinite()) {
      throw std::invalid_argument("Need finite values.");
    }
    for (Index i = 0; i < sums.size(); ++i) {
      sorted[i] = {sums[i], draws[i].weight()};
    }
    std::sort(sorted.begin(), sorted.end());
    for (Index k = 0; k < tau.size(); ++k) {
      if (tau[k] > 0.5) {
        fill_step(sorted.rbegin(), sorted.rend(), 1 - tau[k], step, k, out);
      } else {
        fill_step(sorted.begin(), sorted.end(), tau[k], step, k, out);
      }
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
