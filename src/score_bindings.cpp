// The score tests for R. `directions` has a matrix for each level, times by
// scores; `overlap` is NULL, or a list of the `horizon` and the `shocks`.
#include <utility>
#include <vector>

#include "core/inference/scores.h"
#include "overlap_bindings.h"

namespace {

using qdar::Index;
using qdar::Matrix;

std::vector<Matrix> transposes(const Rcpp::List& matrices) {
  std::vector<Matrix> out;
  for (const SEXP one : matrices) {
    out.emplace_back(qdar::matrix_view(one).transpose());
  }
  return out;
}

qdar::Scores as_scores(const Rcpp::List& directions,
                       const Rcpp::NumericVector& tau, SEXP overlap,
                       std::vector<Index> cuts = {}) {
  std::vector<qdar::ScoreLevel> levels;
  for (Matrix& one : transposes(directions)) {
    levels.push_back({std::move(one), tau[static_cast<Index>(levels.size())]});
  }
  cuts.push_back(levels.at(0).directions.cols());
  return {std::move(levels), std::move(cuts), qdar::as_overlap(overlap)};
}

Rcpp::List test_result(const qdar::Vector& observed, const Matrix& null) {
  return Rcpp::List::create(Rcpp::Named("observed") = qdar::r_vector(observed),
                            Rcpp::Named("null") = qdar::r_matrix(null));
}

}  // namespace

// `contrasts` has a matrix for each hypothesis, with a row for each score.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_score_test(const Rcpp::List& directions,
                          const Rcpp::NumericVector& tau,
                          const Rcpp::NumericVector& psi, SEXP overlap,
                          const Rcpp::List& contrasts, int draws) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::Scores scores = as_scores(directions, tau, overlap);
  const auto statistics = qdar::contrast_statistics(transposes(contrasts));
  const qdar::Vector observed =
      statistics(scores.observed(qdar::matrix_view(psi)));
  return test_result(observed, qdar::null_statistics(scores, statistics,
                                                     observed, draws, runner));
}

// The statistic is `observed` at each cut; the `null` is that of the largest.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_break_test(const Rcpp::List& directions,
                          const Rcpp::NumericVector& tau,
                          const Rcpp::NumericVector& psi, SEXP overlap,
                          const Rcpp::List& sensitivities,
                          const std::vector<int>& cuts, int draws) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::Scores scores =
      as_scores(directions, tau, overlap, {cuts.begin(), cuts.end()});
  const auto path =
      qdar::break_statistics(scores, transposes(sensitivities), runner);
  const qdar::Statistics largest = [&](const Matrix& sums) {
    return qdar::Vector(qdar::Vector::Constant(1, path(sums).maxCoeff()));
  };
  const Matrix sums = scores.observed(qdar::matrix_view(psi));
  return test_result(
      path(sums),
      qdar::null_statistics(scores, largest, largest(sums), draws, runner));
}

// The scores of the whole sample under the null, one draw a column.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_score_draws(const Rcpp::List& directions,
                                    const Rcpp::NumericVector& tau,
                                    SEXP overlap, int draws) {
  qdar::Runner runner = qdar::interruptible(1);
  const qdar::Scores scores = as_scores(directions, tau, overlap);
  Matrix out(scores.draw(0).rows(), draws);
  for (Index i = 0; i < draws; ++i) {
    runner.check();
    out.col(i) = scores.draw(i);
  }
  return qdar::r_matrix(out);
}
