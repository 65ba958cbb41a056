// Makes the first writing of a large array cheaper, where the system can.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace qdar {

// Fresh memory comes in pages of 4 KB, each at the price of a fault. That was a
// third of the time of a fit to a million observations. Call this on an array
// before writing to it; it is mere advice, and changes no value.
template <class Value>
void prefer_large_pages([[maybe_unused]] Value* values,
                        [[maybe_unused]] std::ptrdiff_t count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21U;
  const std::size_t bytes = count * sizeof(Value);
  if (bytes < 2 * kPage) return;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(values) % kPage;
  madvise(reinterpret_cast<char*>(values) + skipped,
          (bytes - skipped) / kPage * kPage, MADV_HUGEPAGE);
#endif
}

// Resizes an Eigen vector, with that advice.
template <class Array>
void allocate(Array& array, std::ptrdiff_t count) {
  array.resize(count);
  prefer_large_pages(array.data(), count);
}

}  // namespace qdar
