// The search for the lowest of the loss's local minima.
#pragma once

#include <cstdint>
#include <vector>

#include "core/solver/descent.h"
#include "core/solver/scout.h"
#include "core/solver/tuning.h"

namespace qdar {

// What to do with a hint: descend from it; also from the solver's own first
// start; or search in full. Without a hint the search is always full.
enum class Search { kLocal, kLight, kFull };

// Scouts many starts cheaply, and descends exactly from the best of them. The
// result depends on the arguments alone. One thread uses a solver at a time.
class Solver {
 public:
  Solver(const Control& control, Runner& runner)
      : control_(control), runner_(runner), descent_(control, runner) {}

  // Also starts from `hint`, unless that is empty, and ends no higher than it.
  // `allowance` scales the number of extra starts.
  Solution solve(const Problem& problem, double tau, const Vector& hint = {},
                 double allowance = 1);
  Solution solve(const Problem& problem, double tau, const Vector& hint,
                 Search search);

  // The local minimum that a descent from theta reaches.
  Solution refine(const Problem& problem, double tau, const Vector& theta);

  // The same at less cost, by exact steps alone, from the solution of a problem
  // with the same rows and other restrictions.
  Solution resume(const Problem& problem, double tau, Solution last);

  // For a chain of problems that differ by a few rows. `minima` holds the best
  // few of the last problem, or nothing, and gets those of this one, the lowest
  // first. Each `link` of the chain tries starts of its own.
  void follow(const Problem& problem, double tau, std::uint64_t link,
              std::vector<Solution>& minima);

  Descent& descent() { return descent_; }

 private:
  Vector first_start(const Problem& problem, double tau, double allowance);
  double extra_starts(const Problem& problem, const Scout& scout,
                      const Vector& best) const;
  void explore_valleys(const Problem& problem, const Scout& scout,
                       double allowance, std::vector<Probe>& probes,
                       int offset = 0, int stride = 1);
  void explore(const Problem& problem, const Scout& scout, double starts,
               std::uint64_t first_draw, std::vector<Probe>& probes,
               const tuning::Pattern& pattern = tuning::kFresh);
  void finish(const Problem& problem, double tau, const Scout& scout,
              std::vector<Probe>& probes, std::vector<Solution>& minima,
              const tuning::Pattern& pattern = tuning::kFresh);
  void descend(const Problem& problem, double tau, Solution trial,
               std::vector<Solution>& minima);
  std::vector<Solution> search(const Problem& problem, double tau,
                               const Vector& hint, double allowance);

  Control control_;
  Runner& runner_;
  Descent descent_;
};

}  // namespace qdar
