// Whether the risk of a series follows the calendar, and when its next
// observations are due.
#pragma once

#include "core/support/types.h"

namespace qdar {

// From 0 to 1: how much of the differences between weekdays or times of day is
// allowed for. Each column of `slots` numbers some from 0. It is 0 unless one
// in the first column stands out both by its size and beyond chance, and grows
// from there without a jump.
double calendar_strength(const VectorView& y, const MatrixView& slots);

// The times that follow `clock`, which is in seconds and never decreases. Each
// is as long after the last as was usual at that time of the week, so that no
// holiday is foreseen. Data that are rarer than daily take their mean step.
Vector coming_times(const VectorView& clock, Index steps);

}  // namespace qdar
