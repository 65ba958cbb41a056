// The duration test: are the waits between breaches without memory?
#include <cmath>

#include "core/backtest/backtests.h"

namespace qdar {
namespace {

// The likelihood ratio of Weibull waits against exponential ones, on n days.
class WeibullRatio {
 public:
  explicit WeibullRatio(Index n) : n_(n), logs_(n + 1) {
    for (Index wait = 1; wait <= n; ++wait) {
      logs_[wait] = std::log(static_cast<double>(wait));
    }
  }

  double operator()(const Days& days) {
    collect_waits(days);
    double shape = 1;
    Profile at = profile(shape);
    const double exponential = at.value;
    // The profile is concave, and Newton's steps need only stay positive.
    for (int step = 0; step < kSteps; ++step) {
      const double next =
          std::clamp(shape + at.slope / at.curvature, shape / 2, kMaxShape);
      const double gain = at.slope * (next - shape) / 2;
      if (gain < kSettled) return 2 * (at.value + gain - exponential);
      shape = next;
      at = profile(shape);
    }
    return 2 * (at.value - exponential);
  }

 private:
  // Waits that are all alike would take the shape to infinity.
  static constexpr double kMaxShape = 10;
  static constexpr double kSettled = 1e-7;
  static constexpr int kSteps = 50;

  // The log-likelihood at the best scale, up to a constant, with its slope and
  // its negated second derivative in the shape.
  struct Profile {
    double value;
    double slope;
    double curvature;
  };

  // The waits before the first breach and after the last are censored.
  void collect_waits(const Days& days) {
    log_waits_.clear();
    complete_sum_ = 0;
    for (std::size_t k = 1; k < days.size(); ++k) {
      log_waits_.push_back(logs_[days[k] - days[k - 1]]);
      complete_sum_ += log_waits_.back();
    }
    complete_ = static_cast<double>(log_waits_.size());
    if (days.front() > 0) log_waits_.push_back(logs_[days.front() + 1]);
    if (days.back() < n_ - 1) log_waits_.push_back(logs_[n_ - 1 - days.back()]);
  }

  Profile profile(double shape) const {
    double total = 0;
    double first = 0;
    double second = 0;
    for (const double log_wait : log_waits_) {
      const double power = std::exp(shape * log_wait);
      total += power;
      first += power * log_wait;
      second += power * log_wait * log_wait;
    }
    const double mean = first / total;
    return {complete_ * std::log(shape / total) + shape * complete_sum_,
            complete_ * (1 / shape - mean) + complete_sum_,
            complete_ * (1 / (shape * shape) + second / total - mean * mean)};
  }

  Index n_;
  std::vector<double> logs_;
  std::vector<double> log_waits_;
  double complete_ = 0;
  double complete_sum_ = 0;
};

// The days of the breaches, counting only the days with a forecast.
Days close_gaps(const Breaches& breaches) {
  Days days;
  Index missing = 0;
  Index day = 0;
  for (const Index breach : breaches.days) {
    for (; day < breach; ++day) missing += breaches.known[day] == 0 ? 1 : 0;
    days.push_back(breach - missing);
  }
  return days;
}

// Replaces `days` by as many others, in order, by Floyd's sampling. `taken`
// has a place for each day, and is all 0 before and after.
void scatter(Days& days, std::vector<char>& taken, Random& random) {
  auto last = static_cast<Index>(taken.size() - days.size());
  for (Index& day : days) {
    day = static_cast<Index>(random.uniform() * static_cast<double>(last + 1));
    if (taken[day] != 0) day = last;
    taken[day] = 1;
    ++last;
  }
  for (const Index day : days) taken[day] = 0;
  std::sort(days.begin(), days.end());
}

}  // namespace

Backtest duration_test(const Breaches& breaches, Runner& runner) {
  if (breaches.count() < 2) return {};
  const Index n = breaches.forecasts();
  Days days = close_gaps(breaches);
  WeibullRatio ratio(n);
  const double observed = std::max(0.0, ratio(days));
  std::vector<char> taken(n);
  // Sorting and Newton's steps make a breach some three times as costly.
  const double cost = 3.0 * breaches.count();
  return {observed, 1,
          monte_carlo_p(observed, cost, runner, [&](Random& random) {
            scatter(days, taken, random);
            return ratio(days);
          })};
}

}  // namespace qdar
