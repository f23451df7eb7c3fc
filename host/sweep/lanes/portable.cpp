#include "host/sweep/lanes/kernels/prelude.hpp"

namespace s360::host::lanes {
namespace {

using Vector [[gnu::vector_size(16)]] = std::uint64_t;

std::uint32_t sign_bits(Vector x) { return static_cast<std::uint32_t>((x[0] >> 63) | (x[1] >> 63 << 1)); }
Vector shift_right_or_zero(Vector x, Vector count) {
  return Vector{count[0] < 64 ? x[0] >> count[0] : 0, count[1] < 64 ? x[1] >> count[1] : 0};
}
Vector multiply_low_words(Vector x, Vector y) { return (x & 0xFFFFFFFF) * (y & 0xFFFFFFFF); }

#include "host/sweep/lanes/kernels/composed.inc"
#include "host/sweep/lanes/kernels/path.inc"

}  // namespace

const VectorPath& portable_path() {
  static constexpr VectorPath path{"portable", kernels, activate, add_steps, fill};
  return path;
}

}  // namespace s360::host::lanes
