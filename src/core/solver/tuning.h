// The constants that steer the search. They trade time against the chance of
// missing the lowest minimum, and none decides whether a point is a minimum.
// They were chosen on some eighty series of returns; inst/bench/accuracy.R and
// follow.R measure what they achieve.
//
// A distance is in standard errors (Scout::distance()), and a loss is in what
// moving a coefficient by one standard error costs (Scout::loss_unit()).
#pragma once

#include <array>
#include <cstddef>

namespace qdar::tuning {

// ---- How many extra starts: Solver::extra_starts() ----

// Even a smooth loss has a second minimum now and then.
constexpr double kBaseStarts = 1.8;
// Each row whose h_t changes sign puts a cusp in the loss. Two signs of that,
// each from 0 to 1, earn this many starts apiece.
constexpr double kCuspStarts = 22;
// A sign is 1 / (1 + (signal / half)^power): a soft step, one half at `half`.
struct SoftStep {
  double half;
  int power;
};
// The whole scale part is near 0, as around the median.
constexpr SoftStep kWeakScale{1.5, 3};
// Its constant is near 0, so h_t changes sign in calm rows, in the tails too.
constexpr SoftStep kWeakConstant{0.65, 4};
// With fewer rows for each term than this, or fewer beyond the quantile, single
// rows make minima of their own. The shortage multiplies the starts, up to
// a bound.
constexpr double kRowsPerTerm = 50;
constexpr double kTailRowsPerTerm = 2.5;
constexpr double kMostCrowding = 10;
// The paper's weights leave about this fraction of the rows effective. Flatter
// weights do not make the minima fewer, so no more is counted.
constexpr double kRowsPerEffectiveRow = 3;

// ---- Where they lie: Solver::explore() ----

// Their distances from the best point so far, in turn: rival minima lie at both
// these scales.
constexpr std::array<double, 2> kRadii{2.0, 0.5};
// So many lie around the same point, and can run at once.
constexpr std::ptrdiff_t kBatch = 4;
// A minimum that is this close in loss to the best, and this far from all that
// are known, is a sign that there are more. It earns further starts, up to a
// multiple of the first budget.
constexpr double kRivalLoss = 0.3;
constexpr double kRivalDistance = 0.25;
constexpr double kRivalStarts = 2;
constexpr double kMostBudget = 3;
// Rows times terms from which a batch takes longer than starting threads.
constexpr std::ptrdiff_t kCellsWorthThreads = 30000;

// ---- Valleys: find_valleys() and Solver::explore_valleys() ----

// There is one if the location explains this fraction of a scale term. With
// lags of returns it explains next to none. A third valley has brought no gain.
constexpr double kValleyOverlap = 0.5;
constexpr std::size_t kMostValleys = 2;
// Minima lie all along a valley, so searches begin at so many places on each
// side of the one where the scale part is 0.
constexpr int kValleyPlaces = 16;
// There the scale part is kValleyUnit * sinh(kValleyStep * place) spreads of y,
// up to about 8: minima crowd where it is small, among the cusps.
constexpr double kValleyUnit = 0.16;
constexpr double kValleyStep = 0.29;
// Each place gets this fraction of a fresh search's starts.
constexpr double kValleyAllowance = 0.2;
// A link of a chain visits one place in so many.
constexpr int kValleyLinkStride = 3;
// By standard errors, a random start would go far along the valley's tangent,
// and so leave it. This ridge on the location keeps it near.
constexpr double kValleyRidge = 0.3;

// ---- One probe: Scout::probe() ----

// The smoothing falls in stages. Each of these has a first value, and a factor
// from one stage to the next.
constexpr int kStages = 4;
struct Schedule {
  double first;
  double factor;
};
// The half-width of the parabola that replaces the check function's kink.
constexpr Schedule kKink{0.15, 0.25};
// The smoothing of the cusps, over which a start must glide.
constexpr Schedule kCusp{0.01, 0.1};
// A stage ends after kIdleSteps that gain less than this, or after kBaseSteps
// and one more for each term.
constexpr Schedule kSmallGain{0.025, 0.2};
constexpr int kIdleSteps = 2;
constexpr int kBaseSteps = 12;
// After a stage, a probe is dropped if it is this near the best known point,
// which it would only find again,
constexpr Schedule kSamePlace{0.12, 0.3};
// or further above it than later stages gain, for each root of the terms.
constexpr Schedule kHopeless{0.3, 0.3};

// ---- Which probes get an exact descent: Solver::finish() ----

// A probe is about this accurate in loss and in place: one that is higher
// cannot win, and one nearer to a known minimum leads there.
constexpr double kProbeLoss = 0.05;
constexpr double kProbeDistance = 0.05;
// Exact descents are dear, and near ties grow with the number of probes.
constexpr double kBaseFinalists = 2;
constexpr double kFinalistsPerProbe = 0.05;

// ---- Long series: Solver::search() ----

// Beyond so many rows, the search begins on a sample of about kSampleRows, and
// only its best point goes on to all of them. Minima that are a standard error
// apart differ by about 1 / rows of the loss, so the starts on all rows thin
// out in that proportion.
constexpr std::ptrdiff_t kLongRows = 16384;
constexpr std::ptrdiff_t kSampleRows = 8192;
// If its constant is so many standard errors from 0, a long series has few
// cusps, and less smoothing moves the minimum too little to matter. A descent
// then ends with its first stage.
constexpr double kSmoothSignal = 10;

// ---- Reuse: Solver::follow() and solve_orders() ----

// A chain keeps this many minima, if they differ, and if a few new rows could
// make them the lowest.
constexpr std::size_t kContenders = 4;
constexpr double kContenderDistance = 0.02;
constexpr double kContenderLoss = 0.1;
// A link spends this fraction of a fresh search's starts. Half as many would
// save a third of the time, and double the fits that end above a fresh one.
constexpr double kLinkAllowance = 0.45;
// What a chain misses is nearly always a new minimum close to the old one. So a
// link earns no further starts, and tells minima apart finely.
struct Pattern {
  double most_budget;
  double probe_loss;
  double probe_distance;
};
constexpr Pattern kFresh{kMostBudget, kProbeLoss, kProbeDistance};
constexpr Pattern kLink{1, kContenderLoss, 0.01};
// With the order below to start from, order p needs this allowance over p.
constexpr double kOrderAllowance = 0.3;

}  // namespace qdar::tuning
