#include "core/inference/composite_bootstrap.h"

#include "core/solver/composite_fit.h"
#include "core/support/random.h"

namespace qdar {

Matrix bootstrap_composite(const CompositeModel& model, const MatrixView& data,
                           const VectorView& levels, Index draws,
                           Runner& runner, std::atomic<Index>& done) {
  const Design design = composite_design(data, model.terms);
  const Index rows = design.scale.rows() - 1;
  const Index first = data.rows() - rows;
  Matrix out(design.location.cols() + design.scale.cols() + levels.size(),
             draws);
  runner.for_each(draws, [&](Index draw) {
    Random random(0, draw);
    Vector y(rows);
    Matrix x(rows, design.location.cols());
    Matrix z(rows, design.scale.cols());
    for (Index t = 0; t < rows; ++t) {
      const auto row =
          static_cast<Index>(random.uniform() * static_cast<double>(rows));
      y[t] = data(first + row, 0);
      x.row(t) = design.location.row(row);
      z.row(t) = design.scale.row(row);
    }
    out.col(draw) =
        composite_coefficients(fit_composite(model, y, x, z, runner), levels);
    ++done;
  });
  return out;
}

}  // namespace qdar
