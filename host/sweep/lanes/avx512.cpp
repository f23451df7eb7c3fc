#include "host/sweep/lanes/kernels/prelude.hpp"

#ifdef __x86_64__
// GCC 12 takes the deliberately undefined vectors inside its own intrinsics for mistakes.
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
S360_BEGIN_TARGET("avx2,bmi,bmi2,avx512f,avx512cd,avx512dq,avx512bw,avx512vl")

namespace s360::host::lanes {
namespace {

using Vector [[gnu::vector_size(64)]] = std::uint64_t;

__m512i native(Vector x) { return reinterpret_cast<__m512i>(x); }
Vector generic(__m512i x) { return reinterpret_cast<Vector>(x); }

void store_lanes(std::uint64_t* to, std::uint32_t lanes, Vector x) {
  _mm512_mask_store_epi64(to, static_cast<__mmask8>(lanes), native(x));
}
std::uint32_t sign_bits(Vector x) { return _mm512_movepi64_mask(native(x)); }
Vector shift_right_or_zero(Vector x, Vector count) {
  return generic(_mm512_srlv_epi64(native(x), native(count)));
}
Vector multiply_low_words(Vector x, Vector y) { return generic(_mm512_mul_epu32(native(x), native(y))); }
Vector leading_zero_digit_bits(Vector x) { return generic(_mm512_lzcnt_epi64(native(x))) & 60; }
// Sixteen doublewords fit in two registers.
Vector look_up(const std::uint8_t* table, std::uint64_t last, Vector index) {
  const __m512i swap_bytes = _mm512_broadcast_i32x4(_mm_set_epi64x(0x08090A0B0C0D0E0F, 0x0001020304050607));
  const __m512i values = last < 16
                             ? _mm512_permutex2var_epi64(_mm512_loadu_si512(table), native(index),
                                                         _mm512_loadu_si512(table + 64))
                             : _mm512_i64gather_epi64(native(index <= last ? index : Vector{}), table, 8);
  return generic(_mm512_shuffle_epi8(values, swap_bytes));
}

#include "host/sweep/lanes/kernels/path.inc"

}  // namespace
}  // namespace s360::host::lanes

S360_END_TARGET

const s360::host::lanes::VectorPath& s360::host::lanes::avx512_path() {
  static constexpr VectorPath path{"avx512", kernels, activate, add_steps, fill};
  return path;
}
#endif
