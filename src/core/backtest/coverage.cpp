// Kupiec's and Christoffersen's tests.
#include <cmath>

#include "core/backtest/backtests.h"

namespace qdar {
namespace {

// An empty cell adds 0, the limit of x log x.
double deviance(double observed, double expected) {
  return observed > 0 ? 2 * observed * std::log(observed / expected) : 0;
}

double coverage_ratio(double count, double n, double alpha) {
  return std::max(
      0.0, deviance(count, n * alpha) + deviance(n - count, n * (1 - alpha)));
}

// Of all pairs of adjacent days, those breached on the first day, on the
// second, and on both.
struct Pairs {
  double all;
  double first;
  double second;
  double both;
};

double independence_ratio(const Pairs& pairs) {
  const auto [all, first, second, both] = pairs;
  const double rate = second / all;
  return std::max(0.0, deviance(both, first * rate) +
                           deviance(first - both, first * (1 - rate)) +
                           deviance(second - both, (all - first) * rate) +
                           deviance(all - first - second + both,
                                    (all - first) * (1 - rate)));
}

Pairs count_pairs(const std::vector<char>& known, const Days& days,
                  double all) {
  const auto last = static_cast<Index>(known.size()) - 1;
  Pairs pairs{all, 0, 0, 0};
  Index previous = -2;
  for (const Index day : days) {
    if (day < last && known[day + 1] != 0) ++pairs.first;
    if (day > 0 && known[day - 1] != 0) ++pairs.second;
    if (day == previous + 1) ++pairs.both;
    previous = day;
  }
  return pairs;
}

// The chances of patterns of breaches on n days in a row.
class Patterns {
 public:
  Patterns(Index n, double alpha)
      : n_(n), alpha_(alpha), log_factorial_(n + 1) {
    long double sum = 0;
    for (Index k = 1; k <= n; ++k) {
      sum += std::log(static_cast<double>(k));
      log_factorial_[k] = static_cast<double>(sum);
    }
  }

  double chance_of_count(Index count) const {
    return std::exp(log_choose(n_, count) + log_chance_of_one(count));
  }

  // The chance of `count` breaches whose independence ratio reaches `needed`.
  // That ratio depends only on the number of runs of breaches, and on whether
  // the first and the last day are breached.
  double chance_of_clusters(Index count, double needed) const {
    const auto n = static_cast<double>(n_);
    const auto breached = static_cast<double>(count);
    const double usual = breached * (n - breached) / n;
    // Ten standard deviations of the number of runs, and more where it is skew.
    const auto reach = static_cast<Index>(10 * usual / std::sqrt(n)) + 15;
    const auto centre = static_cast<Index>(usual);
    const double log_chance = log_chance_of_one(count);
    double chance = 0;
    for (Index runs = std::max<Index>(0, centre - reach);
         runs <= std::min(count, centre + reach); ++runs) {
      for (const Index starts : {0, 1}) {
        for (const Index ends : {0, 1}) {
          const double log_ways =
              log_splits(count, runs) +
              log_splits(n_ - count, runs + 1 - starts - ends);
          if (std::isinf(log_ways)) continue;
          const Pairs pairs{n - 1, static_cast<double>(count - ends),
                            static_cast<double>(count - starts),
                            static_cast<double>(count - runs)};
          if (reaches(independence_ratio(pairs), needed)) {
            chance += std::exp(log_ways + log_chance);
          }
        }
      }
    }
    return chance;
  }

 private:
  double log_chance_of_one(Index count) const {
    return static_cast<double>(count) * std::log(alpha_) +
           static_cast<double>(n_ - count) * std::log1p(-alpha_);
  }

  double log_choose(Index n, Index k) const {
    return log_factorial_[n] - log_factorial_[k] - log_factorial_[n - k];
  }

  // The ways to cut `days` into `runs`, none of them empty.
  double log_splits(Index days, Index runs) const {
    if (days == 0 && runs == 0) return 0;
    if (runs < 1 || runs > days)
      return -std::numeric_limits<double>::infinity();
    return log_choose(days - 1, runs - 1);
  }

  Index n_;
  double alpha_;
  std::vector<double> log_factorial_;
};

double exact_conditional_p(double observed, Index n, double alpha,
                           Runner& runner) {
  constexpr double kNegligible = 1e-18;
  const Patterns patterns(n, alpha);
  double p_value = 0;
  for (Index count = 0; count <= n; ++count) {
    const double coverage = coverage_ratio(count, n, alpha);
    const double chance = patterns.chance_of_count(count);
    if (reaches(coverage, observed)) {
      p_value += chance;
    } else if (chance > kNegligible) {
      runner.check();
      p_value += patterns.chance_of_clusters(count, observed - coverage);
    }
  }
  return std::min(1.0, p_value);
}

}  // namespace

Backtest kupiec_test(const Breaches& breaches) {
  const Index n = breaches.forecasts();
  if (n == 0) return {};
  const double observed = coverage_ratio(breaches.count(), n, breaches.alpha);
  const Patterns patterns(n, breaches.alpha);
  double p_value = 0;
  for (Index count = 0; count <= n; ++count) {
    if (reaches(coverage_ratio(count, n, breaches.alpha), observed)) {
      p_value += patterns.chance_of_count(count);
    }
  }
  return {observed, 1, std::min(1.0, p_value)};
}

Backtest christoffersen_test(const Breaches& breaches, Runner& runner) {
  const Index n = breaches.forecasts();
  Index pairs = 0;
  for (Index day = 1; day < breaches.span(); ++day) {
    if (breaches.known[day - 1] != 0 && breaches.known[day] != 0) ++pairs;
  }
  if (pairs == 0) return {};
  const auto statistic = [&](const Days& days) {
    return coverage_ratio(days.size(), n, breaches.alpha) +
           independence_ratio(count_pairs(breaches.known, days, pairs));
  };
  const double observed = statistic(breaches.days);
  if (pairs == n - 1) {
    return {observed, 2,
            exact_conditional_p(observed, n, breaches.alpha, runner)};
  }
  Days drawn;
  return {observed, 2,
          monte_carlo_p(observed, breaches.alpha * breaches.span(), runner,
                        [&](Random& random) {
                          breaches.draw(random, drawn);
                          return statistic(drawn);
                        })};
}

}  // namespace qdar
