// The passes over the data in which the solver spends its time. They exist in a
// portable build and an AVX2 build, which add in the same order, without fused
// multiply-adds, and so agree in every bit.
#pragma once

#include <cstddef>

// MinGW cannot align the stack for AVX, so Windows takes the portable path.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32)
#define QDAR_HAS_AVX2_BUILD
#endif

namespace qdar {

constexpr std::ptrdiff_t kDoubleLanes = 8;
constexpr std::ptrdiff_t kFloatLanes = 16;
constexpr std::ptrdiff_t kMaxTerms = 256;

// Arrays that a kernel writes, or reads back, are this long.
constexpr std::ptrdiff_t padded(std::ptrdiff_t rows) {
  return (rows + kDoubleLanes - 1) / kDoubleLanes * kDoubleLanes;
}

// Part of a column-major matrix.
struct Columns {
  const double* values;
  std::ptrdiff_t stride;
  std::ptrdiff_t count;
};

struct Rows {
  std::ptrdiff_t count;
  const double* y;
  const double* w;
  Columns x;
  Columns z;
};

// The rows at some theta: y_t - q_t, and S_Q(h_t).
struct RowState {
  double* residual;
  double* root;
};

struct RowTotals {
  double loss;
  double root;  // the sum of w_t |S_Q(h_t)|
};

// Single precision rows in blocks of kFloatLanes: y, w, then X and Z. The
// blocks begin `stride` values apart, and their number is even.
struct Blocks {
  const float* values;
  std::ptrdiff_t count;
  std::ptrdiff_t stride;
  std::ptrdiff_t location_terms;
  std::ptrdiff_t scale_terms;
};

// The check function is quadratic within `kink` of 0, and S_Q(h) becomes
// h / sqrt(|h| + cusp).
struct Smoothing {
  float kink;
  float cusp;
};

// What turns rows into blocks: a factor for each column, and the gamma of a
// rough volatility by which each row is divided.
struct Rescaling {
  double y_unit;
  const double* factors;
  const double* profile;
};

struct Kernels {
  RowTotals (*evaluate)(const Rows& rows, const double* theta, double tau,
                        RowState state);
  // How far theta must move, counted in `units`, before each residual is 0.
  // |S_Q(h_t)| counts as at least `floor`, here and below.
  void (*distances)(const Rows& rows, RowState state, double floor,
                    const double* units, double* distance);
  // The gradient of the loss of the rows whose distance exceeds `reach`.
  void (*far_gradient)(const Rows& rows, RowState state, double floor,
                       double tau, const double* distance, double reach,
                       double* gradient);
  // The lower triangle of A' diag(weight) A.
  void (*gram)(Columns matrix, std::ptrdiff_t rows, const double* weight,
               double* out);
  // out = A coefficients, for columns padded to whole lanes.
  void (*combine)(Columns matrix, std::ptrdiff_t rows,
                  const double* coefficients, double* out);
  // Writes whole blocks but for their w, which goes unrounded to `weights`.
  void (*fill_blocks)(const Rows& rows, Rescaling rescaling, float* blocks,
                      double* weights);
  // The smoothed loss, and its gradient unless that is null.
  double (*smooth_loss)(const Blocks& blocks, const double* theta, float tilt,
                        Smoothing smoothing, double* gradient);
  // The lower triangle of (X Z)' diag(w) (X Z).
  void (*block_gram)(const Blocks& blocks, double* out);
};

// The fastest build that this processor runs.
const Kernels& kernels();

const Kernels& portable_kernels();
#ifdef QDAR_HAS_AVX2_BUILD
const Kernels& avx2_kernels();
#endif

}  // namespace qdar
