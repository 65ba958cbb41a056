#include "core/solver/solver.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "core/support/random.h"

namespace qdar {
namespace {

constexpr double kNoRival = std::numeric_limits<double>::infinity();

// How far the cusps are smoothed at first, for a start that is far from a
// minimum and for one that is near. As everywhere in the search, distances are
// in standard errors, and losses in Scout::loss_unit().
constexpr double kWideBlur = 0.05;
constexpr double kNarrowBlur = 0.003;

// Rounded like the sketch, so that the units of the data leave no trace.
Vector in_sketch_units(const Problem& problem, const Vector& theta) {
  return theta.cwiseQuotient(problem.units()).cast<float>().cast<double>();
}

Solution starting_at(Vector theta) {
  Solution solution;
  solution.theta = std::move(theta);
  return solution;
}

void bring_lowest_forward(std::vector<Probe>& probes) {
  if (probes.back().loss < probes.front().loss) {
    std::swap(probes.front(), probes.back());
  }
}

// Keeps the few minima that differ, and that a new row could make the lowest.
void keep_contenders(const Problem& problem, const Scout& scout,
                     std::vector<Solution>& minima) {
  constexpr std::size_t kMost = 3;
  const double limit =
      minima[0].loss + 0.3 * scout.loss_unit() * problem.sketch().loss_scale();
  std::vector<Solution> kept;
  for (Solution& minimum : minima) {
    if (kept.size() == kMost || minimum.loss > limit) break;
    const Vector theta = in_sketch_units(problem, minimum.theta);
    if (std::none_of(kept.begin(), kept.end(), [&](const Solution& known) {
          return scout.distance(in_sketch_units(problem, known.theta), theta) <
                 0.02;
        })) {
      kept.push_back(std::move(minimum));
    }
  }
  minima.swap(kept);
}

}  // namespace

Solution Solver::solve(const Problem& problem, double tau, const Vector& hint,
                       double share) {
  return search(problem, tau, hint, share).front();
}

Solution Solver::refine(const Problem& problem, double tau,
                        const Vector& theta) {
  const Scout scout(problem.sketch(), tau, runner_);
  const Probe probe =
      scout.descend(in_sketch_units(problem, theta), nullptr, kNarrowBlur);
  Solution solution = starting_at(probe.theta.cwiseProduct(problem.units()));
  descent_.run(problem, tau, solution, kNoRival);
  return solution;
}

void Solver::follow(const Problem& problem, double tau, std::uint64_t link,
                    std::vector<Solution>& minima) {
  if (minima.empty()) {
    minima = search(problem, tau, {}, 1);
    return;
  }
  std::vector<Solution> last;
  last.swap(minima);
  for (Solution& solution : last) {
    descend(problem, tau, std::move(solution), minima);
  }
  if (problem.linear()) return;
  const Scout scout(problem.sketch(), tau, runner_);
  const Vector best = in_sketch_units(problem, minima[0].theta);
  // The harder the problem, the larger the share of a fresh search that a link
  // repeats. A fraction of a start is a whole one now and then.
  const double fresh = extra_starts(problem, scout, best);
  const double starts = std::floor(std::min(fresh / 30, 0.3) * fresh +
                                   static_cast<double>(link * 5 % 8) / 8);
  if (starts > 0) {
    std::vector<Probe> probes{{best, scout.loss(best)}};
    explore(problem, scout, starts,
            static_cast<std::uint64_t>(1e6 * Random(2, link).uniform()),
            probes);
    finish(problem, tau, scout, probes, minima);
  }
  keep_contenders(problem, scout, minima);
}

std::vector<Solution> Solver::search(const Problem& problem, double tau,
                                     const Vector& hint, double share) {
  const Scout scout(problem.sketch(), tau, runner_);
  std::vector<Probe> probes{
      scout.descend(scout.first_start(), nullptr, kWideBlur)};
  if (hint.size() > 0 && !problem.linear()) {
    probes.push_back(scout.descend(in_sketch_units(problem, hint),
                                   probes.data(), kNarrowBlur));
    bring_lowest_forward(probes);
  }
  explore(problem, scout, share * extra_starts(problem, scout, probes[0].theta),
          0, probes);
  std::vector<Solution> minima;
  finish(problem, tau, scout, probes, minima);
  if (hint.size() > 0 &&
      descent_.loss(problem, tau, hint) < minima.front().loss) {
    descend(problem, tau, starting_at(hint), minima);
  }
  descent_.drop_traces(problem, tau, minima.front());
  minima.front().starts = static_cast<int>(probes.size());
  return minima;
}

// Local minima are many where h_t comes near 0, and where the rows, or
// those beyond the quantile, are few for the number of terms.
double Solver::extra_starts(const Problem& problem, const Scout& scout,
                            const Vector& best) const {
  if (problem.linear()) return 0;
  const Sketch& sketch = problem.sketch();
  const double signal = scout.signal(best) /
                        std::sqrt(static_cast<double>(problem.rows().z.count));
  const double crowding =
      static_cast<double>(problem.terms()) *
      std::max(50.0, 2.5 / scout.variance()) /
      std::min(sketch.effective_rows(), static_cast<double>(sketch.rows()) / 3);
  const double cusps = 1 / (1 + std::pow(signal / 1.5, 3)) +
                       1 / (1 + std::pow(scout.calm_signal(best) / 0.65, 4));
  return control_.effort * (1.8 + 22 * cusps) * std::clamp(crowding, 1.2, 10.0);
}

// Keeps the lowest probe in front. The starts of a batch lie around the same
// point, so that they can run on threads without changing the result.
void Solver::explore(const Problem& problem, const Scout& scout, double starts,
                     std::uint64_t first_draw, std::vector<Probe>& probes) {
  constexpr std::array<double, 4> kRadii{2, 0.4, 1, 4};
  const bool threaded = problem.sketch().rows() * problem.terms() > 30000;
  double budget = starts;
  for (Index done = 0; static_cast<double>(done) < budget;) {
    const Probe best = probes.front();
    std::vector<Probe> batch(std::min<Index>(
        kRadii.size(), static_cast<Index>(std::ceil(budget)) - done));
    const auto count = static_cast<Index>(batch.size());
    runner_.for_each_if(threaded, count, [&](Index i) {
      const std::uint64_t draw = first_draw + done + i;
      const double radius = kRadii[draw % kRadii.size()];
      batch[i] = scout.descend(scout.start_near(best.theta, radius, draw),
                               &best, radius > 1 ? kWideBlur : kNarrowBlur);
    });
    done += count;
    for (Probe& probe : batch) {
      // Another minimum about as low is a sign that there are more.
      if (probe.loss < best.loss + 0.3 * scout.loss_unit() &&
          std::none_of(probes.begin(), probes.end(), [&](const Probe& known) {
            return scout.distance(known.theta, probe.theta) < 0.25;
          })) {
        budget = std::min(budget + 2, 3 * starts);
      }
      probes.push_back(std::move(probe));
      bring_lowest_forward(probes);
    }
  }
}

// Descends exactly from the lowest probes, but from none twice.
void Solver::finish(const Problem& problem, double tau, const Scout& scout,
                    std::vector<Probe>& probes, std::vector<Solution>& minima) {
  std::stable_sort(
      probes.begin(), probes.end(),
      [](const Probe& a, const Probe& b) { return a.loss < b.loss; });
  std::vector<Vector> visited;
  visited.reserve(minima.size() + probes.size());
  for (const Solution& known : minima) {
    visited.push_back(in_sketch_units(problem, known.theta));
  }
  // A thinned sketch cannot tell near ties apart.
  double finalists = problem.sketch().rows() < problem.rows().count
                         ? std::max(1.0, control_.effort)
                         : 2 + 0.05 * static_cast<double>(probes.size());
  for (const Probe& probe : probes) {
    if (finalists <= 0 ||
        probe.loss > probes[0].loss + 0.05 * scout.loss_unit()) {
      break;
    }
    if (std::any_of(visited.begin(), visited.end(), [&](const Vector& known) {
          return scout.distance(known, probe.theta) < 0.05;
        })) {
      continue;
    }
    --finalists;
    visited.push_back(probe.theta);
    descend(problem, tau,
            starting_at(probe.theta.cwiseProduct(problem.units())), minima);
  }
}

// Keeps `minima` sorted by loss.
void Solver::descend(const Problem& problem, double tau, Solution trial,
                     std::vector<Solution>& minima) {
  descent_.run(problem, tau, trial, minima.empty() ? kNoRival : minima[0].loss);
  const auto place =
      std::find_if(minima.begin(), minima.end(), [&](const Solution& known) {
        return trial.loss < known.loss * (1 - 1e-11);
      });
  minima.insert(place, std::move(trial));
}

}  // namespace qdar
