#include "core/solver/solver.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/support/random.h"

namespace qdar {
namespace {

constexpr double kNoRival = std::numeric_limits<double>::infinity();

double soft_step(double signal, tuning::SoftStep step) {
  return 1 / (1 + std::pow(signal / step.half, step.power));
}

// Rounded like the sketch, so that the units of the data leave no trace.
Vector in_sketch_units(const Problem& problem, Vector theta) {
  problem.restrictions().impose(theta);
  return theta.cwiseQuotient(problem.units()).cast<float>().cast<double>();
}

void bring_lowest_forward(std::vector<Probe>& probes) {
  if (probes.back().loss < probes.front().loss) {
    std::swap(probes.front(), probes.back());
  }
}

// Keeps the few minima that differ, and that a new row could make the lowest.
void keep_contenders(const Problem& problem, const Scout& scout,
                     std::vector<Solution>& minima) {
  const double limit = minima[0].loss + tuning::kContenderLoss *
                                            scout.loss_unit() *
                                            problem.sketch().loss_scale();
  std::vector<Solution> kept;
  for (Solution& minimum : minima) {
    if (kept.size() == tuning::kContenders || minimum.loss > limit) break;
    const Vector theta = in_sketch_units(problem, minimum.theta);
    if (std::none_of(kept.begin(), kept.end(), [&](const Solution& known) {
          return scout.distance(in_sketch_units(problem, known.theta), theta) <
                 tuning::kContenderDistance;
        })) {
      kept.push_back(std::move(minimum));
    }
  }
  minima.swap(kept);
}

}  // namespace

Solution Solver::solve(const Problem& problem, double tau, const Vector& hint,
                       double allowance) {
  return search(problem, tau, hint, allowance).front();
}

Solution Solver::solve(const Problem& problem, double tau, const Vector& hint,
                       Search search) {
  if (hint.size() == 0 || search == Search::kFull)
    return solve(problem, tau, hint, 1);
  return search == Search::kLight ? solve(problem, tau, hint, 0)
                                  : resume(problem, tau, starting_at(hint));
}

Solution Solver::refine(const Problem& problem, double tau,
                        const Vector& theta) {
  const Scout scout(problem, tau, runner_);
  const Probe probe = scout.probe(in_sketch_units(problem, theta), nullptr);
  return resume(problem, tau,
                starting_at(probe.theta.cwiseProduct(problem.units())));
}

Solution Solver::resume(const Problem& problem, double tau, Solution last) {
  descent_.run(problem, tau, last, kNoRival);
  return last;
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
  const Scout scout(problem, tau, runner_);
  const Vector best = in_sketch_units(problem, minima[0].theta);
  // A fraction of a start is a whole one now and then, at even intervals.
  constexpr double kGoldenRatio = 1.618034;
  const double starts =
      std::floor(tuning::kLinkAllowance * extra_starts(problem, scout, best) +
                 std::fmod(kGoldenRatio * static_cast<double>(link), 1));
  if (starts > 0 || !problem.sketch().valleys().empty()) {
    std::vector<Probe> probes{{best, scout.loss(best)}};
    explore_valleys(problem, scout, 1, probes,
                    static_cast<int>(link % tuning::kValleyLinkStride),
                    tuning::kValleyLinkStride);
    explore(problem, scout, starts,
            static_cast<std::uint64_t>(1e6 * Random(2, link).uniform()), probes,
            tuning::kLink);
    finish(problem, tau, scout, probes, minima, tuning::kLink);
  }
  keep_contenders(problem, scout, minima);
}

std::vector<Solution> Solver::search(const Problem& problem, double tau,
                                     const Vector& hint, double allowance) {
  const Scout scout(problem, tau, runner_);
  std::vector<Probe> probes{
      scout.probe(first_start(problem, tau, allowance), nullptr)};
  if (hint.size() > 0 && !problem.linear()) {
    probes.push_back(
        scout.probe(in_sketch_units(problem, hint), probes.data()));
    bring_lowest_forward(probes);
  }
  if (!problem.sketch().thinned())
    explore_valleys(problem, scout, allowance, probes);
  explore(problem, scout,
          allowance * extra_starts(problem, scout, probes[0].theta), 0, probes);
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

// For a long series, the best point of a search on a sample of its rows.
Vector Solver::first_start(const Problem& problem, double tau,
                           double allowance) {
  const Scout scout(problem, problem.sketch().sample(), tau, runner_);
  if (!problem.sketch().thinned()) return scout.first_start();
  std::vector<Probe> probes{scout.probe(scout.first_start(), nullptr)};
  explore_valleys(problem, scout, allowance, probes);
  explore(problem, scout,
          allowance * extra_starts(problem, scout, probes[0].theta), 0, probes);
  return probes[0].theta;
}

// Local minima are many where h_t comes near 0, and where the rows, or
// those beyond the quantile, are few for the number of terms.
double Solver::extra_starts(const Problem& problem, const Scout& scout,
                            const Vector& best) const {
  if (problem.linear()) return 0;
  const double rows =
      scout.row_fraction() * static_cast<double>(problem.rows().count);
  const double signal = scout.signal(best) /
                        std::sqrt(static_cast<double>(problem.rows().z.count));
  const double crowding =
      static_cast<double>(problem.free_terms()) *
      std::max(tuning::kRowsPerTerm,
               tuning::kTailRowsPerTerm / scout.variance()) /
      std::min(scout.row_fraction() * problem.sketch().effective_rows(),
               rows / tuning::kRowsPerEffectiveRow);
  const double cusps =
      soft_step(signal, tuning::kWeakScale) +
      soft_step(scout.calm_signal(best), tuning::kWeakConstant);
  const double starts = control_.effort *
                        (tuning::kBaseStarts + tuning::kCuspStarts * cusps) *
                        std::clamp(crowding, 1.0, tuning::kMostCrowding);
  return rows > tuning::kLongRows
             ? std::floor(starts * tuning::kLongRows / rows)
             : starts;
}

// Keeps the lowest probe in front. The starts of a batch lie around the same
// point, so that they can run on threads without changing the result.
void Solver::explore(const Problem& problem, const Scout& scout, double starts,
                     std::uint64_t first_draw, std::vector<Probe>& probes,
                     const tuning::Pattern& pattern) {
  const bool threaded =
      problem.rows().count * problem.terms() > tuning::kCellsWorthThreads;
  double budget = starts;
  for (Index done = 0; static_cast<double>(done) < budget;) {
    const Probe best = probes.front();
    std::vector<Probe> batch(std::min<Index>(
        tuning::kBatch, static_cast<Index>(std::ceil(budget)) - done));
    const auto count = static_cast<Index>(batch.size());
    runner_.for_each_if(threaded, count, [&](Index i) {
      const std::uint64_t draw = first_draw + done + i;
      const double radius = tuning::kRadii[draw % tuning::kRadii.size()];
      batch[i] = scout.probe(scout.start_near(best.theta, radius, draw), &best);
    });
    done += count;
    for (Probe& probe : batch) {
      if (probe.loss < best.loss + tuning::kRivalLoss * scout.loss_unit() &&
          std::none_of(probes.begin(), probes.end(), [&](const Probe& known) {
            return scout.distance(known.theta, probe.theta) <
                   tuning::kRivalDistance;
          })) {
        budget = std::min(budget + tuning::kRivalStarts,
                          pattern.most_budget * starts);
      }
      probes.push_back(std::move(probe));
      bring_lowest_forward(probes);
    }
  }
}

// A small search of its own at every `stride`-th place, from the `offset`-th.
void Solver::explore_valleys(const Problem& problem, const Scout& scout,
                             double allowance, std::vector<Probe>& probes,
                             int offset, int stride) {
  if (allowance == 0) return;
  for (const Valley& valley : problem.sketch().valleys()) {
    for (int place = offset - tuning::kValleyPlaces;
         place <= tuning::kValleyPlaces; place += stride) {
      std::vector<Probe> found{
          scout.probe(scout.valley_start(valley, place), nullptr)};
      explore(problem, scout,
              tuning::kValleyAllowance * allowance *
                  extra_starts(problem, scout, found[0].theta),
              probes.size(), found);
      for (Probe& probe : found) {
        probes.push_back(std::move(probe));
        bring_lowest_forward(probes);
      }
    }
  }
}

// Descends exactly from the lowest probes, but from none twice.
void Solver::finish(const Problem& problem, double tau, const Scout& scout,
                    std::vector<Probe>& probes, std::vector<Solution>& minima,
                    const tuning::Pattern& pattern) {
  std::stable_sort(
      probes.begin(), probes.end(),
      [](const Probe& a, const Probe& b) { return a.loss < b.loss; });
  std::vector<Vector> visited;
  visited.reserve(minima.size() + probes.size());
  for (const Solution& known : minima) {
    visited.push_back(in_sketch_units(problem, known.theta));
  }
  double finalists =
      problem.sketch().thinned()
          ? std::max(1.0, control_.effort)
          : tuning::kBaseFinalists +
                tuning::kFinalistsPerProbe * static_cast<double>(probes.size());
  for (const Probe& probe : probes) {
    if (finalists <= 0 ||
        probe.loss > probes[0].loss + pattern.probe_loss * scout.loss_unit()) {
      break;
    }
    if (std::any_of(visited.begin(), visited.end(), [&](const Vector& known) {
          return scout.distance(known, probe.theta) < pattern.probe_distance;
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
