#include "host/sweep/lanes/kernels/prelude.hpp"

#ifdef __x86_64__
S360_BEGIN_TARGET("avx2,bmi,bmi2")

namespace s360::host::lanes {
namespace {

using Vector [[gnu::vector_size(32)]] = std::uint64_t;

__m256i native(Vector x) { return reinterpret_cast<__m256i>(x); }
Vector generic(__m256i x) { return reinterpret_cast<Vector>(x); }

std::uint32_t sign_bits(Vector x) {
  return static_cast<std::uint32_t>(_mm256_movemask_pd(reinterpret_cast<__m256d>(x)));
}
Vector shift_right_or_zero(Vector x, Vector count) {
  return generic(_mm256_srlv_epi64(native(x), native(count)));
}
Vector multiply_low_words(Vector x, Vector y) { return generic(_mm256_mul_epu32(native(x), native(y))); }

#include "host/sweep/lanes/kernels/composed.inc"
#include "host/sweep/lanes/kernels/path.inc"

}  // namespace
}  // namespace s360::host::lanes

S360_END_TARGET

const s360::host::lanes::VectorPath& s360::host::lanes::avx2_path() {
  static constexpr VectorPath path{"avx2", kernels, activate, add_steps, fill};
  return path;
}
#endif
