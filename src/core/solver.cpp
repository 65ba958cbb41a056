#include "core/solver.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace qdar {
namespace {

constexpr double kNoRival = std::numeric_limits<double>::infinity();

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

}  // namespace

Solution Solver::solve(const Problem& problem, double tau, const Vector& hint,
                       double share) {
  return search(problem, tau, hint, share).front();
}

Solution Solver::refine(const Problem& problem, double tau,
                        const Vector& theta) {
  const Scout scout(problem.sketch(), tau, runner_);
  const Probe probe =
      scout.descend(in_sketch_units(problem, theta), nullptr, 0.01);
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
  for (Solution& solution : last)
    descend(problem, tau, std::move(solution), minima);
  if (problem.linear()) return;
  const Scout scout(problem.sketch(), tau, runner_);
  std::vector<Probe> probes{{in_sketch_units(problem, minima[0].theta), 0}};
  probes[0].loss = scout.loss(probes[0].theta);
  const int starts = (extra_starts(problem, scout, probes[0]) + 3) / 4;
  explore(problem, scout, starts, link * starts, probes);
  finish(problem, tau, scout, probes, minima);
  if (minima.size() > 2) minima.resize(2);
}

std::vector<Solution> Solver::search(const Problem& problem, double tau,
                                     const Vector& hint, double share) {
  const Scout scout(problem.sketch(), tau, runner_);
  std::vector<Probe> probes{scout.descend(scout.first_start(), nullptr, 0.3)};
  if (hint.size() > 0 && !problem.linear()) {
    probes.push_back(
        scout.descend(in_sketch_units(problem, hint), probes.data(), 0.01));
    bring_lowest_forward(probes);
  }
  explore(problem, scout,
          static_cast<int>(share * extra_starts(problem, scout, probes[0])), 0,
          probes);
  std::vector<Solution> minima;
  finish(problem, tau, scout, probes, minima);
  if (hint.size() > 0 &&
      descent_.loss(problem, tau, hint) < minima.front().loss) {
    descend(problem, tau, starting_at(hint), minima);
  }
  minima.front().starts = static_cast<int>(probes.size());
  return minima;
}

int Solver::extra_starts(const Problem& problem, const Scout& scout,
                         const Probe& best) const {
  if (problem.linear()) return 0;
  const double signal = scout.signal(best.theta) /
                        std::sqrt(static_cast<double>(problem.rows().z.count));
  const double crowd = static_cast<double>(problem.terms()) * 50 /
                       std::min(problem.sketch().effective_rows(),
                                problem.sketch().rows() / 3.0);
  const double starts = (2 + 16 / (1 + std::pow(signal / 1.5, 3))) *
                        std::clamp(std::pow(crowd, 1), 0.7, 6.0);
  return static_cast<int>(std::ceil(control_.effort * starts));
}

// Keeps the lowest probe in front.
void Solver::explore(const Problem& problem, const Scout& scout, int starts,
                     std::uint64_t first_draw, std::vector<Probe>& probes) {
  for (int i = 0; i < starts; ++i) {
    const bool far = (first_draw + i) % 2 == 0;
    probes.push_back(scout.descend(
        scout.start_near(probes[0].theta,
                         far ? ((first_draw + i) % 4 == 0 ? 3 : 1.5) : 0.7,
                         first_draw + i),
        probes.data(), far ? 0.1 : 0.01));
    bring_lowest_forward(probes);
  }
}

void Solver::finish(const Problem& problem, double tau, const Scout& scout,
                    std::vector<Probe>& probes, std::vector<Solution>& minima) {
  std::stable_sort(
      probes.begin(), probes.end(),
      [](const Probe& a, const Probe& b) { return a.loss < b.loss; });
  const auto finalists =
      static_cast<std::size_t>(3 * std::max(1.0, control_.effort));
  std::size_t done = 0;
  for (const Probe& probe : probes) {
    if (done == finalists ||
        probe.loss > probes[0].loss + 0.05 * scout.loss_unit())
      break;
    if (std::any_of(minima.begin(), minima.end(), [&](const Solution& known) {
          return scout.distance(in_sketch_units(problem, known.theta),
                                probe.theta) < 0.02;
        }))
      continue;
    ++done;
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
