// What AVX-512 does in one instruction, composed of plain vector operations.

constexpr std::uint32_t vector_lanes = sizeof(Vector) / 8;

void store_lanes(std::uint64_t* to, std::uint32_t lanes, Vector x) {
  if (lanes != (1U << vector_lanes) - 1) {
    Vector before;
    Vector lane_bits;
    std::memcpy(&before, to, sizeof before);
    for (std::uint32_t n = 0; n < vector_lanes; ++n) lane_bits[n] = 1U << n;
    x = (lane_bits & lanes) != 0 ? x : before;
  }
  std::memcpy(to, &x, sizeof x);
}

// Four times the number of leading zero digits; anything below 64 if there are only zeros.
Vector leading_zero_digit_bits(Vector x) {
  Vector count{};
  // Most sums lose few digits, and need only the last two steps.
  const bool few = sign_bits(((x >> 48) - 1) & (x | -x)) == 0;
#pragma GCC unroll 4
  for (std::uint64_t bits = 32; bits >= 4; bits /= 2) {
    if (few && bits > 8) continue;
    const Vector shift = reinterpret_cast<Vector>(x >> (64 - bits) == 0) & bits;
    x <<= shift;
    count += shift;
  }
  return count;
}

// Doublewords 0 to `last` of a table in guest storage. Inactive lanes may have any index.
Vector look_up(const std::uint8_t* table, std::uint64_t last, Vector index) {
  Vector values;
#pragma GCC unroll 4
  for (std::uint32_t n = 0; n < vector_lanes; ++n) {
    values[n] = emu::load_big_endian<std::uint64_t>(table + (8 * std::min<std::uint64_t>(index[n], last)));
  }
  return values;
}
