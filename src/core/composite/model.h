// The composite model  y_t = X_t phi + e_t sqrt(Z_t gamma):  its data, its
// design, and the location and scale that its coefficients give.
#pragma once

#include "core/composite/innovations.h"
#include "core/model/design.h"
#include "core/support/types.h"

namespace qdar {

// The first location term must be the last value, and the first scale term the
// mean size of all the past.
struct CompositeModel {
  Terms terms;
  Vector shares;  // the gamma of a typical series
  bool shrink = true;
  // 1 if a typical series is like a stock, whose falls raise its risk and have
  // the longer tail; 0 for the mirror image of that, and 0.5 for their mean.
  double falls = 1;
  bool bound_jumps = true;
};

struct CompositeFit {
  Vector phi;
  Vector gamma;
  Innovations innovations;
  double loss = 0;
  bool converged = false;

  // `variance` is Z_t gamma, and `long_run` the first element of Z_t.
  [[nodiscard]] static double scale(double variance, double long_run);
  // X_t phi, held back where it would carry the start of a tail across 0.
  [[nodiscard]] double location(double linear, double scale) const;
};

struct Track {
  Vector location;
  Vector scale;
};

// Brings the other columns to the units of the series (column 0), which must
// begin with a move. No row of the result depends on a later one.
Matrix composite_data(const MatrixView& raw);

// The factor that makes a mean of falls or rises as large as a mean of both.
double side_factor(const Term& term);

// The terms, with their side factors, from the time memory(terms) up to that of
// the next observation.
Design composite_design(const MatrixView& data, const Terms& terms);

Track composite_track(const CompositeFit& fit, const MatrixView& x,
                      const MatrixView& z);

}  // namespace qdar
