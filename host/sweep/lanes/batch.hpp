// Many machines that run one instruction together. Each register is a row with a value for each machine, or
// lane. The program mask is zero in every lane.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "emu/cpu.hpp"

namespace s360::host::lanes {

using emu::Address;

inline constexpr std::size_t lane_count = 64;
using LaneMask = std::uint64_t;

constexpr LaneMask first_lanes(std::size_t count) {
  return count == lane_count ? ~LaneMask{0} : (LaneMask{1} << count) - 1;
}
constexpr std::size_t first_lane(LaneMask lanes) { return static_cast<std::size_t>(std::countr_zero(lanes)); }

template <class Visit> void for_lanes(LaneMask lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(first_lane(lanes));
}

struct alignas(64) Row : std::array<std::uint64_t, lane_count> {};

// The lanes share the storage of the machine that they copy. A doubleword that any of them stores into
// becomes a row.
class LaneStorage {
 public:
  // Lanes own nothing at or beyond `end`.
  LaneStorage(const emu::Storage& shared, Address end);

  [[nodiscard]] std::uint64_t shared(Address address) const {
    return shared_.load<std::uint64_t>(address & ~7U);
  }
  // Null while the doubleword is shared.
  [[nodiscard]] const Row* find(Address address) const {
    return address < end_ ? rows_by_address_[address / 8] : nullptr;
  }
  // Null if lanes may not store there.
  Row* own(Address address) {
    Row* row = address < end_ ? rows_by_address_[address / 8] : nullptr;
    return row != nullptr ? row : add_row(address & ~7U);
  }
  [[nodiscard]] std::uint64_t doubleword(Address address, std::size_t lane) const {
    const Row* row = find(address);
    return row != nullptr ? (*row)[lane] : shared(address);
  }

  // Whether so many doublewords from the address, at most `longest_look`, are all shared.
  static constexpr Address longest_look = 56;
  [[nodiscard]] bool all_shared(Address address, Address count) const {
    if (address >= end_) return true;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &owned_bits_[address / 64], sizeof bits);
    return ((bits >> (address / 8 % 8)) & first_lanes(count)) == 0;
  }
  [[nodiscard]] const std::uint8_t* shared_bytes(Address address) const { return shared_.data() + address; }

  [[nodiscard]] std::span<const Address> owned() const { return owned_; }
  void share_all();

 private:
  Row* add_row(Address address);

  const emu::Storage& shared_;
  Address end_;
  std::vector<Row*> rows_by_address_;
  std::vector<Address> owned_;
  std::vector<std::uint8_t> owned_bits_;
  std::vector<Row> rows_;
};

// As many neighbouring lanes as a vector holds, and which of them are active.
struct Group {
  std::uint32_t first;
  std::uint32_t active;
};

// Condition codes 0, 1 and 2 are kept as any zero, negative and positive number, so a result serves as its
// own code.
inline constexpr std::uint64_t condition_3 = std::uint64_t{1} << 63;

struct Batch {
  Batch(const emu::Storage& shared, Address end) : storage(shared, end) {}

  std::array<Row, 17> gpr{};  // zero-extended
  std::array<Row, 4> fpr{};
  Row condition{};
  Row steps{};
  Row addresses{};  // of the operand, when the lanes differ in it
  Row operand{};
  LaneStorage storage;

  LaneMask active = 0;
  std::array<Group, lane_count / 2> groups{};
  std::size_t group_count = 0;
  // The bits in which a register may differ between active lanes, for each register with a bit in `surveyed`.
  std::array<std::uint32_t, 17> varying{};
  std::uint32_t surveyed = 0;

  // What an instruction tells the engine.
  LaneMask given_up = 0;  // lanes that met something which only the interpreter does
  LaneMask branching = 0;
  bool one_target = true;  // else each lane's is in `addresses`
  Address target = 0;
};

struct LaneInstruction;
using Kernel = void (*)(Batch& batch, const LaneInstruction& instruction);

struct LaneInstruction : emu::Fields {
  Kernel kernel = nullptr;
  Address next = 0;
};

// The kernels, compiled for one vector width.
struct VectorPath {
  std::string_view name;
  std::array<Kernel, emu::instructions.size()> kernels;  // null where there is none
  void (*activate)(Batch& batch, LaneMask lanes);
  void (*add_steps)(Batch& batch, std::uint64_t steps);
  void (*fill)(Row& row, std::uint64_t value);
};

const VectorPath& avx512_path();
const VectorPath& avx2_path();
const VectorPath& portable_path();

// Those that this processor can run, the widest first.
std::vector<const VectorPath*> available_paths();
// The one that S360_VECTORS names, or else the widest; null if that is the portable one, which the
// interpreter outruns.
const VectorPath* chosen_path();

}  // namespace s360::host::lanes
