#include "core/inference/portmanteau.h"

#include <array>
#include <cmath>

#include "core/support/random.h"
#include "core/support/symmetric.h"

namespace qdar {
namespace {

// |N(0, 1)| by the ziggurat of Marsaglia and Tsang. Nearly all the time of a
// test goes into these draws, and this needs no logarithm for 99% of them.
class HalfNormal {
 public:
  HalfNormal() {
    edges_[0] = kLayerArea / height(kTailStart);
    edges_[1] = kTailStart;
    for (int i = 2; i < kLayers; ++i) {
      const double top = height(edges_[i - 1]) + kLayerArea / edges_[i - 1];
      edges_[i] = std::sqrt(-2 * std::log(top));
    }
    for (int i = 0; i <= kLayers; ++i) heights_[i] = height(edges_[i]);
  }

  double operator()(Random& random) const {
    for (;;) {
      const double position = kLayers * random.uniform();
      const auto layer = static_cast<int>(position);
      const double value = (position - layer) * edges_[layer];
      if (value < edges_[layer + 1]) return value;
      if (layer == 0) return tail(random);
      const double depth = heights_[layer + 1] - heights_[layer];
      if (heights_[layer] + depth * random.uniform() < height(value)) {
        return value;
      }
    }
  }

 private:
  static constexpr int kLayers = 256;
  // With these, layers of equal area close exactly at the top of the curve.
  static constexpr double kTailStart = 3.6541528853610088;
  static constexpr double kLayerArea = 0.00492867323399;

  static double height(double value) { return std::exp(-value * value / 2); }

  static double tail(Random& random) {
    for (;;) {
      const double excess = random.exponential() / kTailStart;
      if (2 * random.exponential() > excess * excess) {
        return kTailStart + excess;
      }
    }
  }

  std::array<double, kLayers + 1> edges_{};
  std::array<double, kLayers + 1> heights_{};
};

// The rows and columns of Pi that belong to the first `lags` of both QACFs.
Matrix leading_lags(const MatrixView& covariance, Index lags) {
  const Index half = covariance.rows() / 2;
  Matrix kept(2 * lags, 2 * lags);
  for (Index j = 0; j < 2; ++j) {
    for (Index i = 0; i < 2; ++i) {
      kept.block(i * lags, j * lags, lags, lags) =
          covariance.block(i * half, j * half, lags, lags);
    }
  }
  return kept;
}

}  // namespace

Portmanteau portmanteau_tests(const VectorView& qacf,
                              const MatrixView& covariance, double n,
                              Index lags, Index draws, std::uint64_t seed,
                              Runner& runner) {
  static const HalfNormal half_normal;
  const double location = n * qacf.head(lags).squaredNorm();
  const double scale = n * qacf.segment(qacf.size() / 2, lags).squaredNorm();

  // Under the null each statistic is a sum of chi-square(1) variables, weighted
  // by the eigenvalues of its block. The three can share those variables.
  const Matrix kept = leading_lags(covariance, lags);
  const Vector location_weights =
      semidefinite_eigenvalues(kept.topLeftCorner(lags, lags), runner);
  const Vector scale_weights =
      semidefinite_eigenvalues(kept.bottomRightCorner(lags, lags), runner);
  const Vector joint_weights = semidefinite_eigenvalues(kept, runner);

  Random random(seed, lags);
  Eigen::Vector3d reached = Eigen::Vector3d::Ones();
  for_each_block(draws, runner, [&](Index /*first*/, Index count) {
    for (Index draw = 0; draw < count; ++draw) {
      double null_location = 0;
      double null_scale = 0;
      double null_joint = 0;
      for (Index k = 0; k < lags; ++k) {
        double one = half_normal(random);
        double other = half_normal(random);
        one *= one;
        other *= other;
        null_location += location_weights[k] * one;
        null_scale += scale_weights[k] * other;
        null_joint += joint_weights[k] * one + joint_weights[lags + k] * other;
      }
      reached[0] += static_cast<double>(null_location >= location);
      reached[1] += static_cast<double>(null_scale >= scale);
      reached[2] += static_cast<double>(null_joint >= location + scale);
    }
  });
  return {{location, scale, location + scale},
          reached / static_cast<double>(draws + 1)};
}

}  // namespace qdar
