// What an instruction reaches in storage, and whether a system that confines its programs allows that.
#pragma once

#include <boost/container/static_vector.hpp>
#include <optional>
#include <string_view>

#include "host/link/image.hpp"
#include "host/values/decoded.hpp"

namespace s360::host {

struct StorageOperand {
  std::string_view which;
  Address address;
  std::uint32_t length;
};
using StorageOperands = boost::container::static_vector<StorageOperand, 2>;

// An address that is only a number, as for LA or a branch, counts as one byte.
StorageOperands storage_operands(const emu::Cpu& cpu, const Decoded& at);

// All that a confined program may reach: itself, a save area, and a little more.
struct Area {
  Address begin;
  Address save_area;
  Address end;

  [[nodiscard]] bool holds(Address address, std::uint32_t length = 1) const {
    return address >= begin && address + length <= end;
  }
};
Area area_of(const Image& image);

// The exception that the image's system raises before the machine would run the instruction.
std::optional<emu::ProgramCheck> refusal(const emu::Cpu& cpu, const Decoded& at, const Image& image,
                                         bool aligns);

}  // namespace s360::host
