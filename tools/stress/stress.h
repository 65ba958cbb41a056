// Runs random small and degenerate problems through the core, and checks what
// must hold for any of them. tools/sanitize.R and tools/portability.R build it.
#pragma once

#include <vector>

#include "core/support/random.h"
#include "core/support/runner.h"
#include "core/support/types.h"

namespace stress {

using qdar::Index;
using qdar::Matrix;
using qdar::Random;
using qdar::Vector;

inline Index below(Random& random, Index limit) {
  return static_cast<Index>(random.uniform() * static_cast<double>(limit));
}

struct Case {
  Index number;
  Matrix data;  // one series
  double unit;  // its typical size
};

struct Outcome {
  bool sound = true;
  bool refused = false;
  int unconverged = 0;
  std::vector<double> losses;  // of each fit, in the series' unit
};

// Each room of the core. They throw only on a fault.
Outcome try_fits(const Case& one, Random& random, qdar::Runner& runner);
Outcome try_composite(const Case& one, Random& random, qdar::Runner& runner);
Outcome try_smooth(const Case& one, Random& random, qdar::Runner& runner);
Outcome try_backtests(const Case& one, Random& random, qdar::Runner& runner);
Outcome try_scores(const Case& one, Random& random, qdar::Runner& runner);
Outcome try_market(const Case& one, Random& random, qdar::Runner& runner);

}  // namespace stress
