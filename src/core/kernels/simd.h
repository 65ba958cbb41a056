// Packs of kDoubleLanes doubles and kFloatLanes floats, for kernel_bodies.h.
// QDAR_AVX2 picks the registers that they are made of.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/kernels/kernels.h"

#if defined(QDAR_AVX2)
#include <immintrin.h>
#define QDAR_TARGET __attribute__((target("avx2")))
#else
#if defined(__SSE2__)
#include <emmintrin.h>
#endif
#define QDAR_TARGET
#endif
#define QDAR_INLINE QDAR_TARGET inline __attribute__((always_inline))

// The two builds define the same names differently, so each keeps its own.
namespace qdar {
namespace {

#if defined(QDAR_AVX2)
inline constexpr int kRegisterBytes = 32;
#else
inline constexpr int kRegisterBytes = 16;
#endif

using DoubleRegister = double __attribute__((vector_size(kRegisterBytes)));
using FloatRegister = float __attribute__((vector_size(kRegisterBytes)));

template <class Register>
QDAR_INLINE Register lane_min(Register a, Register b) {
  return a < b ? a : b;
}
template <class Register>
QDAR_INLINE Register lane_max(Register a, Register b) {
  return a > b ? a : b;
}

#if defined(QDAR_AVX2)
// The same in one instruction, which the compiler does not find by itself.
QDAR_INLINE DoubleRegister sqrt(DoubleRegister a) { return _mm256_sqrt_pd(a); }
QDAR_INLINE DoubleRegister lane_min(DoubleRegister a, DoubleRegister b) {
  return _mm256_min_pd(a, b);
}
QDAR_INLINE DoubleRegister lane_max(DoubleRegister a, DoubleRegister b) {
  return _mm256_max_pd(a, b);
}
QDAR_INLINE FloatRegister sqrt(FloatRegister a) { return _mm256_sqrt_ps(a); }
QDAR_INLINE FloatRegister lane_min(FloatRegister a, FloatRegister b) {
  return _mm256_min_ps(a, b);
}
QDAR_INLINE FloatRegister lane_max(FloatRegister a, FloatRegister b) {
  return _mm256_max_ps(a, b);
}
#elif defined(__SSE2__)
QDAR_INLINE DoubleRegister sqrt(DoubleRegister a) { return _mm_sqrt_pd(a); }
QDAR_INLINE FloatRegister sqrt(FloatRegister a) { return _mm_sqrt_ps(a); }
#else
QDAR_INLINE DoubleRegister sqrt(DoubleRegister a) {
  return DoubleRegister{std::sqrt(a[0]), std::sqrt(a[1])};
}
QDAR_INLINE FloatRegister sqrt(FloatRegister a) {
  return FloatRegister{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]),
                       std::sqrt(a[3])};
}
#endif

template <class Scalar, class Register>
struct Single {
  using Value = Scalar;
  using Bits = decltype(Register{} < Register{});
  static constexpr int kLanes = kRegisterBytes / sizeof(Scalar);
  Register v;

  static QDAR_INLINE Single all(Scalar a) { return {a - Register{}}; }
  static QDAR_INLINE Single load(const Scalar* from) {
    Register value;
    std::memcpy(&value, from, sizeof value);
    return {value};
  }
  static QDAR_INLINE Bits bits(Register a) { return reinterpret_cast<Bits>(a); }
  static QDAR_INLINE Single from(Bits a) {
    return {reinterpret_cast<Register>(a)};
  }
  QDAR_INLINE void store(Scalar* to) const {
    const Register value = v;
    std::memcpy(to, &value, sizeof value);
  }
  QDAR_INLINE Single operator+(Single b) const { return {v + b.v}; }
  QDAR_INLINE Single operator-(Single b) const { return {v - b.v}; }
  QDAR_INLINE Single operator*(Single b) const { return {v * b.v}; }
  QDAR_INLINE Single operator/(Single b) const { return {v / b.v}; }
  QDAR_INLINE Single root() const { return {sqrt(v)}; }
  QDAR_INLINE Single abs() const { return from(bits(v) & ~bits(-Register{})); }
  // For values that are not negative.
  QDAR_INLINE Single with_sign(Single b) const {
    return from(bits(v) | (bits(b.v) & bits(-Register{})));
  }
  QDAR_INLINE Single min(Single b) const { return {lane_min(v, b.v)}; }
  QDAR_INLINE Single max(Single b) const { return {lane_max(v, b.v)}; }
  // 0 wherever a > b does not hold.
  QDAR_INLINE Single if_greater(Single a, Single b) const {
    return from(bits(v) & (a.v > b.v));
  }
  QDAR_INLINE Scalar sum() const {
    if constexpr (kLanes == 2) {
      return v[0] + v[1];
    } else if constexpr (kLanes == 4) {
      return (v[0] + v[2]) + (v[1] + v[3]);
    } else {
      return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
    }
  }
};

template <class Half>
struct Pair {
  using Value = typename Half::Value;
  static constexpr int kLanes = 2 * Half::kLanes;
  Half lo;
  Half hi;

  static QDAR_INLINE Pair all(Value a) { return {Half::all(a), Half::all(a)}; }
  static QDAR_INLINE Pair load(const Value* from) {
    return {Half::load(from), Half::load(from + Half::kLanes)};
  }
  QDAR_INLINE void store(Value* to) const {
    lo.store(to);
    hi.store(to + Half::kLanes);
  }
  QDAR_INLINE Pair operator+(Pair b) const { return {lo + b.lo, hi + b.hi}; }
  QDAR_INLINE Pair operator-(Pair b) const { return {lo - b.lo, hi - b.hi}; }
  QDAR_INLINE Pair operator*(Pair b) const { return {lo * b.lo, hi * b.hi}; }
  QDAR_INLINE Pair operator/(Pair b) const { return {lo / b.lo, hi / b.hi}; }
  QDAR_INLINE Pair root() const { return {lo.root(), hi.root()}; }
  QDAR_INLINE Pair abs() const { return {lo.abs(), hi.abs()}; }
  QDAR_INLINE Pair with_sign(Pair b) const {
    return {lo.with_sign(b.lo), hi.with_sign(b.hi)};
  }
  QDAR_INLINE Pair min(Pair b) const { return {lo.min(b.lo), hi.min(b.hi)}; }
  QDAR_INLINE Pair max(Pair b) const { return {lo.max(b.lo), hi.max(b.hi)}; }
  QDAR_INLINE Pair if_greater(Pair a, Pair b) const {
    return {lo.if_greater(a.lo, b.lo), hi.if_greater(a.hi, b.hi)};
  }
  QDAR_INLINE Half folded() const { return lo + hi; }
  QDAR_INLINE Value sum() const { return folded().sum(); }
};

#if defined(QDAR_AVX2)
using HalfDoubles = Single<double, DoubleRegister>;
using HalfFloats = Single<float, FloatRegister>;
#else
using HalfDoubles = Pair<Single<double, DoubleRegister> >;
using HalfFloats = Pair<Single<float, FloatRegister> >;
#endif
using Doubles = Pair<HalfDoubles>;
using Floats = Pair<HalfFloats>;
static_assert(Doubles::kLanes == kDoubleLanes && Floats::kLanes == kFloatLanes);

}  // namespace
}  // namespace qdar
