// The dynamic quantile test: a regression of breaches on a constant, the
// forecast and their own lags. Its cross products are counts of pairs of
// breaches, so a draw costs no more than its breaches.
#include <cmath>

#include "core/backtest/backtests.h"

namespace qdar {
namespace {

class BreachRegression {
 public:
  BreachRegression(const Breaches& breaches, const VectorView& forecast,
                   Index lags)
      : lags_(lags),
        alpha_(breaches.alpha),
        usable_(breaches.span() + lags),
        forecast_(Vector::Zero(breaches.span() + lags)),
        pairs_(lags + 1),
        products_(lags + 3, lags + 3) {
    Index in_a_row = 0;
    for (Index day = 0; day < breaches.span(); ++day) {
      in_a_row = breaches.known[day] != 0 ? in_a_row + 1 : 0;
      if (in_a_row <= lags) continue;
      usable_[day] = 1;
      forecast_[day] = forecast[day];
      ++rows_;
    }
    standardise_forecast();
  }

  double rows() const { return rows_; }

  Backtest fit(const Days& days) {
    cross_products(days);
    return eliminate();
  }

 private:
  // A forecast that varies by less than this fraction of its size is constant.
  static constexpr double kConstant = 1e-7;
  // So is a column that the others explain but for this much in each row.
  static constexpr double kCollinear = 1e-11;

  // The columns are the constant, the forecast, and the lags from the longest
  // down to 0, which is the response.
  Index column(Index lag) const { return 2 + lags_ - lag; }

  void standardise_forecast() {
    const double size = forecast_.lpNorm<Eigen::Infinity>();
    if (size == 0) return;
    forecast_ /= size;
    const double norm = forecast_.norm();
    const double mean = forecast_.sum() / rows_;
    for (Index day = 0; day < forecast_.size(); ++day) {
      if (usable_[day] != 0) forecast_[day] -= mean;
    }
    const double spread = forecast_.norm();
    varies_ = spread > kConstant * norm;
    forecast_ *= varies_ ? std::sqrt(rows_) / spread : 0;
  }

  // Fills the lower triangle of products_.
  void cross_products(const Days& days) {
    products_.setZero();
    pairs_.setZero();
    for (Index k = 0; k < static_cast<Index>(days.size()); ++k) {
      for (Index lag = 0; lag <= lags_; ++lag) {
        products_(column(lag), 1) += forecast_[days[k] + lag];
      }
      for (Index j = k; j >= 0 && days[k] - days[j] <= lags_; --j) {
        add_pair(days[k], days[k] - days[j]);
      }
    }
    for (Index lag = 0; lag <= lags_; ++lag) {
      for (Index gap = 0; lag + gap <= lags_; ++gap) {
        products_(column(lag), column(lag + gap)) += pairs_[gap];
      }
      products_(column(lag), 0) = products_(column(lag), column(lag));
    }
    products_(0, 0) = rows_;
    products_(1, 1) = varies_ ? rows_ : 0;
  }

  // Breaches on `day` and `gap` days before it meet in the rows that follow.
  // Away from the ends and from missing days, all those rows are usable.
  void add_pair(Index day, Index gap) {
    if (usable_[day] != 0 && usable_[day + lags_] != 0) {
      ++pairs_[gap];
      return;
    }
    for (Index lag = 0; lag + gap <= lags_; ++lag) {
      products_(column(lag), column(lag + gap)) += usable_[day + lag];
    }
  }

  // Takes out one regressor after another. Few breaches often leave some of
  // them empty or alike, and Eigen's Cholesky factors do not reveal the rank.
  Backtest eliminate() {
    const Index response = column(0);
    double explained = 0;
    double rank = 0;
    for (Index j = 0; j < response; ++j) {
      const double pivot = products_(j, j);
      if (pivot <= kCollinear * rows_) continue;
      const double effect =
          products_(response, j) - (j == 0 ? alpha_ * rows_ : 0);
      explained += effect * effect / pivot;
      ++rank;
      for (Index k = j + 1; k < response; ++k) {
        const double factor = products_(k, j) / pivot;
        for (Index i = k; i <= response; ++i) {
          products_(i, k) -= factor * products_(i, j);
        }
      }
    }
    return {explained / (alpha_ * (1 - alpha_)), rank};
  }

  Index lags_;
  double alpha_;
  double rows_ = 0;
  bool varies_ = false;
  // Both run lags_ days past the sample, and are 0 where a day is no row.
  std::vector<unsigned char> usable_;
  Vector forecast_;
  Vector pairs_;
  Matrix products_;
};

}  // namespace

Backtest dynamic_quantile_test(const Breaches& breaches,
                               const VectorView& forecast, Index lags,
                               Runner& runner) {
  BreachRegression regression(breaches, forecast, lags);
  const auto columns = static_cast<double>(lags + 2);
  if (regression.rows() <= columns) return {};
  Backtest test = regression.fit(breaches.days);
  // Some 200 steps of the elimination take as long as one breach.
  const double cost =
      breaches.alpha * breaches.span() + std::pow(columns, 3) / 200;
  Days drawn;
  test.p_value =
      monte_carlo_p(test.statistic, cost, runner, [&](Random& random) {
        breaches.draw(random, drawn);
        return regression.fit(drawn).statistic;
      });
  return test;
}

}  // namespace qdar
