#include "core/kernels/kernels.h"

#include <cstdlib>

#include "core/kernels/kernel_bodies.h"

namespace qdar {

const Kernels& portable_kernels() { return kKernels; }

const Kernels& kernels() {
#ifdef QDAR_HAS_AVX2_BUILD
  // The variable lets a test or a benchmark run the portable build anywhere.
  // It is read once, and nothing sets variables while the solver's threads run.
  // NOLINTNEXTLINE(concurrency-mt-unsafe)
  static const bool portable = std::getenv("QDAR_PORTABLE") != nullptr;
  if (!portable && __builtin_cpu_supports("avx2") != 0) return avx2_kernels();
#endif
  return portable_kernels();
}

}  // namespace qdar
