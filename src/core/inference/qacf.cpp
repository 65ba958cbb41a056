#include "core/inference/qacf.h"

#include <cmath>

#include "core/support/symmetric.h"

namespace qdar {
namespace {

// The fit passes through some observations. They are breaches in neither tail,
// so they count as lying on the side of the median, and at the median on none.
double psi(double residual, double tau) {
  if (residual != 0) return residual < 0 ? tau - 1 : tau;
  if (tau == 0.5) return 0;
  return tau < 0.5 ? tau : tau - 1;
}

// H Omega_1^-1: how the error of the estimate moves each QACF.
Matrix estimation_effect(const LaggedResiduals& lagged,
                         const Expansion& expansion, Runner& runner) {
  Matrix sensitivity = Matrix::Zero(lagged.size(), expansion.terms());  // n H
  Matrix scores(kBlockRows, expansion.terms());
  for_each_block(expansion.rows(), runner, [&](Index first, Index count) {
    expansion.fill_scores(first, count, scores);
    for (Index j = 0; j < scores.cols(); ++j) {
      scores.col(j).head(count).array() *=
          expansion.density().segment(first, count).array();
      for (Index i = 0; i < lagged.size(); ++i) {
        sensitivity(i, j) +=
            inner_product(lagged.column(i, first), scores.col(j).data(), count);
      }
    }
  });
  return sensitivity.lazyProduct(expansion.bread());
}

}  // namespace

LaggedResiduals::LaggedResiduals(const VectorView& residuals, Index lags)
    : lags_(lags), padded_(Matrix::Zero(lags + residuals.size(), 2)) {
  const Index rows = residuals.size();
  padded_.col(0).tail(rows) = residuals;
  padded_.col(1).tail(rows) = residuals.cwiseAbs();
  for (Index j = 0; j < 2; ++j) {
    auto values = padded_.col(j).tail(rows);
    values.array() -= values.mean();
    const double spread = values.norm() / std::sqrt(static_cast<double>(rows));
    if (spread > 0) values /= spread;
  }
}

Vector residual_qacf(const LaggedResiduals& lagged, const VectorView& residuals,
                     const VectorView& weights, double tau, Runner& runner) {
  const Index rows = residuals.size();
  Vector signs(rows);  // w_t psi_t
  for (Index t = 0; t < rows; ++t) {
    signs[t] = weights[t] * psi(residuals[t], tau);
  }
  Vector qacf(lagged.size());
  for (Index i = 0; i < lagged.size(); ++i) {
    runner.check();
    qacf[i] = inner_product(lagged.column(i, 0), signs.data(), rows);
  }
  return qacf / (static_cast<double>(rows) * std::sqrt(tau * (1 - tau)));
}

Matrix qacf_covariance(const LaggedResiduals& lagged,
                       const Expansion& expansion, Runner& runner) {
  const Matrix effect = estimation_effect(lagged, expansion, runner);
  Matrix covariance = Matrix::Zero(lagged.size(), lagged.size());
  Matrix scores(kBlockRows, expansion.terms());
  Matrix summands(kBlockRows, lagged.size());  // v_t
  for_each_block(expansion.rows(), runner, [&](Index first, Index count) {
    expansion.fill_scores(first, count, scores);
    for (Index i = 0; i < lagged.size(); ++i) {
      auto summand = summands.col(i).head(count);
      summand =
          Eigen::Map<const Vector>(lagged.column(i, first), count)
              .cwiseProduct(expansion.fit().weights.segment(first, count));
      for (Index j = 0; j < scores.cols(); ++j) {
        summand -= effect(i, j) * scores.col(j).head(count);
      }
    }
    add_symmetric_product(summands, summands, count, covariance);
  });
  return covariance / static_cast<double>(expansion.rows());
}

}  // namespace qdar
