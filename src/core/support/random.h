// Random numbers that any thread can draw, and that are the same everywhere.
#pragma once

#include <cmath>
#include <cstdint>

namespace qdar {

// The SplitMix64 generator of Steele, Lea and Flood. Give each task its own
// stream, and no result depends on which thread runs it.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream)
      : state_(mix(mix(seed + kIncrement) + stream)) {}

  // Strictly between 0 and 1.
  double uniform() {
    state_ += kIncrement;
    return (static_cast<double>(mix(state_) >> 12U) + 0.5) * 0x1p-52;
  }

  double exponential() { return -std::log(uniform()); }

  // Marsaglia's polar method, which yields two at a time.
  double normal() {
    if (has_spare_) {
      has_spare_ = false;
      return spare_;
    }
    for (;;) {
      const double first = 2 * uniform() - 1;
      const double second = 2 * uniform() - 1;
      const double radius = first * first + second * second;
      if (radius >= 1) continue;
      const double factor = std::sqrt(-2 * std::log(radius) / radius);
      spare_ = second * factor;
      has_spare_ = true;
      return first * factor;
    }
  }

 private:
  static constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15ULL;

  static std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace qdar
