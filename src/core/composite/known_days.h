// The factor f_t on the scale of the composite model, for days that are known
// in advance to be different. The model is fitted to y_t / f_t.
#pragma once

#include <vector>

#include "core/support/types.h"

namespace qdar {

// `table` has a row for each time. Its first column is a factor that is given.
// Each other column sorts the times into kinds, numbered from 0. The first
// `calendar` of those are weekdays or times of day, which count with the
// `strength` of calendar_strength(). The rest are events, where 0 is none.
struct KnownDays {
  MatrixView table;
  Index calendar = 0;
  double strength = 0;
};

// What was learnt of one kind.
struct DayKind {
  double factor = 1;
  double count = 0;
};

class DayFactors {
 public:
  // Learns from those `rows` of y that lie before `known`. The other rows get
  // their factors too, and none after `known` depends on its own or a later y.
  DayFactors(const VectorView& y, const KnownDays& days,
             const std::vector<Index>& rows, Index known);

  // For each row of y.
  [[nodiscard]] const Vector& factors() const { return factors_; }
  // The recent mean of |y| / f before each row, and after the last.
  [[nodiscard]] const Vector& sizes() const { return sizes_; }
  // `rows`, less those at which the market is all but shut.
  [[nodiscard]] const std::vector<Index>& open_rows() const { return open_; }
  // The kinds of each column, as they stand at `known`.
  [[nodiscard]] const std::vector<std::vector<DayKind>>& kinds() const {
    return kinds_;
  }

  // The factor of a row of a table like that of `days`, as seen before `time`.
  [[nodiscard]] double ahead(const MatrixView& table, Index row,
                             Index time) const;
  // The standard error of its logarithm.
  [[nodiscard]] double error(const MatrixView& table, Index row) const;

 private:
  void filter(const VectorView& y, const KnownDays& days);
  void learn(const KnownDays& days, Index column, Vector& residuals);
  void find_open_rows(const VectorView& y, const std::vector<Index>& rows);
  [[nodiscard]] DayKind kind_at(const MatrixView& table, Index row,
                                Index column) const;

  Index calendar_;
  double strength_;
  Index known_;
  Vector trading_;  // 1 for each of `rows`, else 0
  Matrix effects_;  // the factor of each row's kind, for each column
  Vector factors_;
  Vector sizes_;
  Vector calms_;  // the long-run size over the recent one
  Vector quiet_;  // from 0 to 1: how far the calendar stills each row
  std::vector<std::vector<DayKind>> kinds_;
  std::vector<Index> open_;
};

}  // namespace qdar
