#include "core/kernels/kernels.h"

#ifdef QDAR_HAS_AVX2_BUILD
#define QDAR_AVX2
#include "core/kernels/kernel_bodies.h"

namespace qdar {

const Kernels& avx2_kernels() { return kKernels; }

}  // namespace qdar
#endif
