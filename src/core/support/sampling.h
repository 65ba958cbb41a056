// The random levels that drive simulated paths. They can be tilted towards a
// tail, so that most paths tell of it; each path then has a weight.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/support/random.h"
#include "core/support/types.h"

namespace qdar {

// Path i draws from the stream i of `seed`. With a tilt, the normal scores of
// its levels have the mean `shifts[k]` and the standard deviation `spreads[k]`,
// where k is i modulo their number.
struct Sampling {
  std::uint64_t seed = 0;
  Vector shifts = {};
  Vector spreads = {};

  [[nodiscard]] bool tilted() const { return shifts.size() > 0; }
};

class PathDraws {
 public:
  PathDraws(const Sampling& sampling, Index path)
      : sampling_(sampling), random_(sampling.seed, path), path_(path) {}

  // The level of the next step, strictly between 0 and 1.
  double level() {
    if (!sampling_.tilted()) return random_.uniform();
    constexpr double kEdge = 1e-15;
    return std::clamp(std::erfc(-score() * std::sqrt(0.5)) / 2, kEdge,
                      1 - kEdge);
  }

  // Passes a step whose level is not needed.
  void skip() {
    if (sampling_.tilted()) score();
  }

  // The chance of the steps so far, over that under the tilts taken together.
  [[nodiscard]] double weight() const {
    double density = 0;
    for (Index k = 0; k < sampling_.shifts.size(); ++k) {
      const double shift = sampling_.shifts[k];
      const double spread = sampling_.spreads[k];
      const double squares = squares_ - shift * (2 * sum_ - steps_ * shift);
      density += std::exp((squares_ - squares / (spread * spread)) / 2 -
                          steps_ * std::log(spread));
    }
    return sampling_.tilted()
               ? static_cast<double>(sampling_.shifts.size()) / density
               : 1;
  }

 private:
  double score() {
    const Index k = path_ % sampling_.shifts.size();
    const double z =
        sampling_.shifts[k] + sampling_.spreads[k] * random_.normal();
    steps_ += 1;
    sum_ += z;
    squares_ += z * z;
    return z;
  }

  const Sampling& sampling_;
  Random random_;
  Index path_;
  double steps_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace qdar
