// Nothing here branches, compares or computes with a subnormal, so any data go at the same speed, and the
// compiler can split the vectors to suit any processor.
#include "host/convert/singles.hpp"

#include <bit>
#include <cstring>

namespace s360::host::convert {
namespace {

using Words = std::uint32_t __attribute__((vector_size(32)));
using Integers = std::int32_t __attribute__((vector_size(32)));
using Singles = float __attribute__((vector_size(32)));

struct Losses {
  Integers rounded{};
  Integers overflowed{};
  Integers underflowed{};
};

// A mask is all ones where it holds: the sign of a difference, spread.
[[gnu::always_inline]] inline void convert_vector(Words& words, Losses& losses) {
  if constexpr (std::endian::native == std::endian::little) {
    words = (words << 16) | (words >> 16);
    words = ((words & 0x00FF00FF) << 8) | ((words >> 8) & 0x00FF00FF);
  }
  const auto fraction = reinterpret_cast<Integers>(words & 0xFFFFFF);
  const auto exact = reinterpret_cast<Integers>(__builtin_convertvector(fraction, Singles));
  const Integers significand = exact & 0x7FFFFF;
  const Integers exponent =
      (exact >> 23) + reinterpret_cast<Integers>((words >> 22) & 0x1FC) - (4 * (64 + 6));
  const Integers nonzero = -fraction >> 31;
  const Integers high = (254 - exponent) >> 31;
  const Integers low = (exponent - 1) >> 31;

  // In units of the least subnormal. Adding 2^23 rounds that to a whole number, which is then its bits.
  const Integers within_reach = low & ((-24 - exponent) >> 31);
  const Integers units = (((exponent + 149) & within_reach) << 23) | (significand & within_reach);
  const Singles sum = reinterpret_cast<Singles>(units) + 0x1p23F;
  const Integers subnormal = (reinterpret_cast<Integers>(sum) - 0x4B000000) & nonzero;
  const Integers inexact = -(reinterpret_cast<Integers>(sum - 0x1p23F) ^ units) >> 31;
  const Integers survives = -subnormal >> 31;

  const Integers normal = ((exponent & 0xFF) << 23) | significand;
  const Integers magnitude = ((normal & ~(high | low)) | (0x7F800000 & high) | subnormal) & nonzero;
  words = (words & 0x80000000) | reinterpret_cast<Words>(magnitude);
  losses.rounded -= inexact & survives;
  losses.overflowed -= high & nonzero;
  losses.underflowed -= low & nonzero & ~survives;
}

[[gnu::always_inline]] inline void convert_all(const std::uint8_t* from, std::size_t count, char* into,
                                               Tally& tally) {
  Losses losses;
  const std::size_t size = 4 * count;
  std::size_t at = 0;
  for (; at + sizeof(Words) <= size; at += sizeof(Words)) {
    Words words;
    std::memcpy(&words, from + at, sizeof words);
    convert_vector(words, losses);
    std::memcpy(into + at, &words, sizeof words);
  }
  if (at < size) {
    Words words{};
    std::memcpy(&words, from + at, size - at);
    convert_vector(words, losses);
    std::memcpy(into + at, &words, size - at);
  }
  for (std::size_t lane = 0; lane < sizeof(Words) / 4; ++lane) {
    tally.rounded += static_cast<std::uint64_t>(losses.rounded[lane]);
    tally.overflowed += static_cast<std::uint64_t>(losses.overflowed[lane]);
    tally.underflowed += static_cast<std::uint64_t>(losses.underflowed[lane]);
  }
}

#ifdef __x86_64__
[[gnu::target("avx2")]] void convert_with_avx2(const std::uint8_t* from, std::size_t count, char* into,
                                               Tally& tally) {
  convert_all(from, count, into, tally);
}
#endif

}  // namespace

void to_singles(const std::uint8_t* from, std::size_t count, char* into, Tally& tally) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return convert_with_avx2(from, count, into, tally);
#endif
  convert_all(from, count, into, tally);
}

}  // namespace s360::host::convert
