// The score tests, with the series' own lags as the directions.
#include "core/inference/scores.h"

#include <algorithm>

#include "stress.h"

namespace stress {

Outcome try_scores(const Case& one, Random& random, qdar::Runner& runner) {
  Outcome outcome;
  // With overlap, each problem simulates many sums.
  if (one.number % 7 != 0) return outcome;
  const Index n = std::min<Index>(one.data.rows() - 1, 400);
  const Vector y = one.data.col(0).head(n + 1) / one.unit;
  Matrix directions = Matrix::Ones(2, n);
  directions.row(1) = y.head(n).transpose();
  const std::vector<qdar::ScoreLevel> levels{{directions, 0.01},
                                             {directions.topRows(1), 0.7}};
  Matrix psi(n, 2);
  for (Index k = 0; k < psi.cols(); ++k) {
    psi.col(k) = levels[k].tau - (y.tail(n).array() < 0).cast<double>();
  }
  // A cut may repeat, or leave nothing on one side.
  std::vector<Index> cuts{below(random, n), below(random, n), n, n};
  std::sort(cuts.begin(), cuts.end());
  const qdar::Scores scores(levels, cuts, {1 + below(random, 3), y});

  const auto share = static_cast<double>(n);
  for (const qdar::Statistics& statistics :
       {qdar::contrast_statistics({Matrix(), Matrix::Ones(1, 3)}),
        qdar::break_statistics(
            scores, {directions / share, directions.topRows(1) / share},
            runner)}) {
    const Vector observed = statistics(scores.observed(psi));
    const Matrix null =
        qdar::null_statistics(scores, statistics, observed, 19, runner);
    outcome.sound &= observed.allFinite() && null.allFinite() &&
                     null.cols() > 0 && null.cols() <= 19;
  }
  outcome.sound &= scores.draw(3) == scores.draw(3);
  outcome.losses.push_back(scores.draw(0).norm());
  return outcome;
}

}  // namespace stress
