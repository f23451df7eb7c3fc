// Something that a debugger can print or watch: a register, a field of storage, or an absolute value.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "emu/cpu.hpp"
#include "host/explain/instructions/readings.hpp"

namespace s360::host {

struct Item {
  enum class Kind : std::uint8_t { storage, gpr, fpr, condition_code, constant };

  std::string name;
  Kind kind = Kind::storage;
  std::uint32_t where = 0;  // the address, the register's number or the constant
  char type = 'F';
  std::uint32_t length = 4;  // of an element
  std::uint32_t count = 1;
  std::vector<std::uint32_t> extents;  // of a FORTRAN array

  [[nodiscard]] Bytes read(const emu::Cpu& cpu) const;
  // The value is in the item's own type, as 1.5, or in any other, as X:C1C2. Throws Error.
  void write(emu::Cpu& cpu, std::string_view value) const;
  // As an address: of storage its own, else its value.
  [[nodiscard]] Address address(const emu::Cpu& cpu) const;
  // Up to `most` elements in the item's type.
  [[nodiscard]] std::string text(ByteView bytes, std::uint32_t most = 200) const;
};

}  // namespace s360::host
