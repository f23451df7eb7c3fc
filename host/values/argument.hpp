// Arguments as they are written on a command line: DC operands, with a colon allowed in place of the quotes.
//
//   D:1.5   F:-3   CL8:NAME   D'1.5'   D:1,2,3   D:0x4110000000000000   3D   PL2=012F
#pragma once

#include <optional>
#include <string_view>

#include "asm/object/module.hpp"
#include "emu/cpu.hpp"
#include "host/values/values.hpp"

namespace s360::host {

using assembler::Bytes;
using assembler::Constant;

// Throws an Error that quotes the argument.
Constant parse_argument(std::string_view text);

// Calls `visit(bytes)` for each element.
template <class Visit> void for_elements(const Constant& shape, ByteView bytes, Visit visit) {
  const std::size_t step = std::max(shape.element_length, 1U);
  for (std::size_t at = 0; at < bytes.size(); at += step)
    visit(bytes.subspan(at, std::min(step, bytes.size() - at)));
}

struct RegisterName {
  bool floating = false;
  std::size_t number = 0;

  [[nodiscard]] std::string text() const { return (floating ? "FR" : "R") + std::to_string(number); }
  bool operator==(const RegisterName&) const = default;
};
// Such as R2 or FR0.
std::optional<RegisterName> parse_register(std::string_view text);

// Throws an Error if the value cannot go in that register.
void check_fits(RegisterName name, const Constant& value);
// A float goes at the left of its register, and an integer at the right, with its sign.
std::uint64_t register_contents(RegisterName name, char type, ByteView value);
void set_register(emu::Registers& registers, RegisterName name, char type, ByteView value);
// The reverse: as much of a register's contents as `into` holds.
void read_register(RegisterName name, std::uint64_t contents, std::span<std::uint8_t> into);

// A function's value, as FORTRAN returns it: D or E in FR0, and F or H in R0.
Constant parse_return_type(std::string_view text);
void read_return_value(const Constant& type, std::uint32_t r0, std::uint64_t fr0, std::uint8_t* into);

}  // namespace s360::host
