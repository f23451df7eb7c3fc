// The next instruction, run on a copy of all that it can reach: the machine before it and after it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "emu/cpu.hpp"
#include "host/explain/instructions/walkthrough.hpp"
#include "host/explain/pending.hpp"

namespace s360::host {

struct Rehearsal : Pending {
  Rehearsal(const emu::Cpu& cpu, const Image& names);

  // Whether an exception leaves no result to explain.
  [[nodiscard]] bool abandoned() const;

  // Such as "TABLE+8" or "=F'1'"; empty outside the program.
  [[nodiscard]] std::string name_of(Address at) const;
  // That, or else the address in hex.
  [[nodiscard]] std::string place(Address at) const;
  [[nodiscard]] std::uint32_t r1() const { return before.gpr[fields.r1]; }
  // The fields of an SS instruction, as they were.
  [[nodiscard]] Bytes first_field() const;
  [[nodiscard]] Bytes second_field() const;
  // The first field as it will be.
  [[nodiscard]] Bytes result_field() const;

  const emu::Cpu& before;
  const Image& image;
  emu::Cpu after;
  emu::Stop stop;
};

// Tells in words how the instructions with one meaning reach their result.
struct Narrator {
  std::string_view meaning;
  Passage (*tell)(const Rehearsal&);
};

std::span<const Narrator> branch_narrators();
std::span<const Narrator> register_narrators();
std::span<const Narrator> field_narrators();
std::span<const Narrator> decimal_narrators();

Passage address_sum(const Rehearsal& r, std::string_view name, std::uint8_t base, std::uint8_t index,
                    std::uint32_t displacement);
// For one of ASSIST's instructions.
void tell_assist(const Rehearsal& r, Walkthrough& walk);

// Hex, and the text too if all of it prints. A long field is cut short.
std::string shown(const Bytes& bytes);
// In groups of four.
std::string binary_digits(std::uint64_t value, int count);
// Where AND, OR or EXCLUSIVE OR gives a one.
std::string_view connective_rule(const Rehearsal& r);
// "is less than", "equals" or "is greater than".
template <class T> std::string_view relation(const T& a, const T& b) {
  if (a == b) return "equals";
  return a < b ? "is less than" : "is greater than";
}

}  // namespace s360::host
