// Rows as vectors. A path has defined Vector and a few operations on it.

using emu::Fpr;
using emu::Gpr;
using emu::Gprs;
using emu::Immediate;
using emu::Pair;
using emu::Word;
using Signed [[gnu::vector_size(sizeof(Vector))]] = std::int64_t;

constexpr std::uint32_t width = sizeof(Vector) / 8;
constexpr std::uint64_t sign = std::uint64_t{1} << 63;
constexpr std::uint64_t low_word = 0xFFFFFFFF;

Signed as_signed(Vector x) { return reinterpret_cast<Signed>(x); }
Vector as_unsigned(Signed x) { return reinterpret_cast<Vector>(x); }
Vector all(std::uint64_t value) { return Vector{} + value; }
Vector extend_word(Vector x) { return as_unsigned(as_signed(x << 32) >> 32); }

Vector get(const Row& row, Group group) {
  Vector x;
  std::memcpy(&x, __builtin_assume_aligned(&row[group.first], sizeof x), sizeof x);
  return x;
}
// Only into the active lanes.
void put(Row& row, Group group, Vector x) { store_lanes(&row[group.first], group.active, x); }
// For a scratch row, whose other lanes do not matter.
void put_all(Row& row, Group group, Vector x) {
  std::memcpy(__builtin_assume_aligned(&row[group.first], sizeof x), &x, sizeof x);
}

template <class Visit> void for_groups(const Batch& batch, Visit visit) {
  const Group* end = batch.groups.data() + batch.group_count;
  for (const Group* group = batch.groups.data(); group != end; ++group) visit(*group);
}

// The active lanes in which `test` gives a negative number, as a true comparison does.
template <class Test> LaneMask lanes_where(const Batch& batch, Test test) {
  LaneMask lanes = 0;
  for_groups(batch,
             [&](Group g) { lanes |= LaneMask{sign_bits(reinterpret_cast<Vector>(test(g)))} << g.first; });
  return lanes & batch.active;
}

// Runs `work` on each group, and gives up the lanes in which it returns a negative number.
template <class Work> void give_up_where(Batch& batch, Work work) {
  batch.given_up |= lanes_where(batch, work);
}

void fill(Row& row, std::uint64_t value) {
#pragma GCC unroll 8
  for (std::uint32_t first = 0; first < lane_count; first += width) put_all(row, {first, 0}, all(value));
}

void activate(Batch& batch, LaneMask lanes) {
  if ((lanes & ~batch.active) != 0) batch.surveyed = 1U << emu::Fields::no_register;
  batch.active = lanes;
  std::size_t count = 0;
#pragma GCC unroll 8
  for (std::uint32_t first = 0; first < lane_count; first += width) {
    const auto active = static_cast<std::uint32_t>(lanes >> first) & ((1U << width) - 1);
    batch.groups[count] = {first, active};
    count += active != 0 ? 1 : 0;
  }
  batch.group_count = count;
}

void add_steps(Batch& batch, std::uint64_t steps) {
  for_groups(batch, [&](Group g) { put(batch.steps, g, get(batch.steps, g) + steps); });
}

// A register that is about to be changed.
Row& changing(Batch& batch, std::size_t gpr) {
  batch.surveyed &= ~(1U << gpr);
  return batch.gpr[gpr];
}

Vector active_only(Group group, Vector x) {
  Vector lane_bits;
#pragma GCC unroll 8
  for (std::uint32_t n = 0; n < width; ++n) lane_bits[n] = 1U << n;
  return (lane_bits & group.active) != 0 ? x : Vector{};
}

[[gnu::noinline]] void survey(Batch& batch, std::size_t gpr) {
  const Row& row = batch.gpr[gpr];
  const std::uint64_t first = row[first_lane(batch.active)];
  Vector differences{};
  for_groups(batch, [&](Group g) { differences |= active_only(g, get(row, g) ^ first); });
  std::uint64_t bits = 0;
#pragma GCC unroll 8
  for (std::uint32_t n = 0; n < width; ++n) bits |= differences[n];
  batch.varying[gpr] = static_cast<std::uint32_t>(bits);
  batch.surveyed |= 1U << gpr;
}

// The bits of an address in which the active lanes' registers may differ.
Address varying_bits(Batch& batch, std::size_t gpr) {
  if (((batch.surveyed >> gpr) & 1) == 0) survey(batch, gpr);
  return batch.varying[gpr] & emu::address_mask;
}
