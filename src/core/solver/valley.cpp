#include "core/solver/valley.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/solver/tuning.h"

namespace qdar {

std::vector<Valley> find_valleys(const Matrix& gram, const Matrix& factor,
                                 const Vector& profile) {
  const Index scales = profile.size();
  const Index locations = gram.cols() - scales;
  if (scales == 0 || locations == 0) return {};
  const auto own = gram.bottomRightCorner(scales, scales);
  const auto cross = factor.bottomLeftCorner(scales, locations);
  const Vector means = own.lazyProduct(profile);

  // The fraction of each scale term that the location explains. The whole scale
  // part takes the place of its constant, and goes first.
  Vector explained =
      cross.rowwise().squaredNorm().cwiseQuotient(own.diagonal());
  explained[0] =
      cross.transpose().lazyProduct(profile).squaredNorm() / means.dot(profile);

  std::vector<Valley> valleys;
  while (valleys.size() < tuning::kMostValleys) {
    Index j = 0;
    if (!(explained[0] > tuning::kValleyOverlap ||
          explained.maxCoeff(&j) > tuning::kValleyOverlap))
      break;
    explained[j] = 0;
    Vector gamma = profile;
    if (j > 0) {
      // A term of either sign has a mean near 0.
      const double size =
          std::max(std::abs(means[j]), 0.25 * std::sqrt(own(j, j)));
      gamma =
          Vector::Unit(scales, j) * std::copysign(size, means[j]) / own(j, j);
    }
    Vector phi = cross.transpose().lazyProduct(gamma);
    factor.topLeftCorner(locations, locations)
        .triangularView<Eigen::Lower>()
        .transpose()
        .solveInPlace(phi);
    valleys.push_back({std::move(phi), std::move(gamma)});
  }
  return valleys;
}

}  // namespace qdar
