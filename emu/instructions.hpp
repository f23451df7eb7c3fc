// The instruction table as data, and the layout of an instruction's fields.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "s360/architecture.hpp"

namespace s360::emu {

// R and I are RR layouts with one register or one immediate byte. S is SI with no immediate.
enum class Format : std::uint8_t { R, I, RR, RX, RS, SI, S, SS };

// What the instruction's second byte holds.
enum class First : std::uint8_t {
  none,
  gpr,        // R1
  pair,       // R1, even
  mask,       // M1
  gprs,       // R1,R3
  pairs,      // R1,R3, both even
  gpr_mask,   // R1,M3
  fpr,        // R1: 0, 2, 4 or 6
  fpr_pair,   // R1: 0 or 4
  immediate,  // I
  field,      // D1(L,B1), up to 256 bytes
  digits,     // D1(L1,B1), up to 16 bytes
};

// What register R2, or the last storage address, stands for.
enum class Second : std::uint8_t {
  none,
  // A value, from the register or fetched from storage.
  byte,
  half,
  word,
  short_float,
  long_float,
  extended_float,
  // A place in storage, aligned to its size on System/360.
  byte_at,
  half_at,
  word_at,
  double_at,
  address,        // any address
  target,         // a branch address
  count,          // a shift count: the address's low six bits
  rounded_count,  // D2(B2),I3
  pair,           // R2, even
  field,          // as long as the first operand
  digits,         // D2(L2,B2)
};

constexpr std::uint32_t instruction_length(std::uint8_t first_byte) {
  if (first_byte < 0x40) return 2;
  return first_byte < 0xC0 ? 4 : 6;
}

struct Instruction {
  std::uint16_t opcode;  // two bytes if the first is X'B2'
  std::string_view mnemonic;
  Format format;
  First first;
  Second second;
  std::string_view meaning;  // the function that carries it out
  Architecture since;
  bool sets_condition_code;
  std::string_view title;

  [[nodiscard]] constexpr std::uint32_t length() const {
    return instruction_length(static_cast<std::uint8_t>(opcode > 0xFF ? opcode >> 8 : opcode));
  }
  [[nodiscard]] constexpr bool privileged() const { return meaning == "privileged"; }
  [[nodiscard]] constexpr bool floating_point() const {
    return first == First::fpr || first == First::fpr_pair;
  }

  // The size of a fixed-length second operand, else 0. System/360 aligns it to that size.
  [[nodiscard]] constexpr std::uint32_t operand_size() const {
    using enum Second;
    switch (second) {
      case byte:
      case byte_at: return 1;
      case half:
      case half_at: return 2;
      case word:
      case word_at:
      case short_float: return 4;
      case long_float:
      case double_at: return 8;
      case extended_float: return 16;
      default: return 0;
    }
  }

  // The bits of the second byte that must be zero, or the register numbers are a specification exception.
  [[nodiscard]] constexpr std::uint8_t forbidden_register_bits() const {
    std::uint8_t bits = 0;
    if (first == First::pair) bits = 0x10;
    if (first == First::pairs) bits = 0x11;
    if (first == First::fpr) bits = 0x90;
    if (first == First::fpr_pair) bits = 0xB0;
    if (second == Second::pair) bits |= 0x01;
    if (format == Format::RR && floating_point()) bits |= second == Second::extended_float ? 0x0B : 0x09;
    return bits;
  }

  // Register numbers, and the lengths of MP and DP: the second at most 8, and less than the first.
  [[nodiscard]] constexpr bool is_well_specified(std::uint8_t second_byte) const {
    if (mnemonic == "MP" || mnemonic == "DP") return (second_byte & 15) < std::min(8, second_byte >> 4);
    return (second_byte & forbidden_register_bits()) == 0;
  }
};

// Each instruction's row number, by mnemonic.
enum class Op : std::uint8_t {
#define INSTRUCTION(opcode, name, ...) name,
#include "emu/instructions.def"
#undef INSTRUCTION
};

inline constexpr auto instructions = std::to_array<Instruction>({
#define INSTRUCTION(opcode, name, format, first, second, meaning, since, cc, title) \
  {opcode, #name, Format::format, First::first, Second::second, #meaning, Architecture::since, cc, title},
#include "emu/instructions.def"
#undef INSTRUCTION
});

constexpr const Instruction& row(Op op) { return instructions[static_cast<std::size_t>(op)]; }
inline Op op_of(const Instruction& instruction) {
  return static_cast<Op>(&instruction - instructions.data());
}

// Null if there is no such instruction. The mnemonic is in capitals.
const Instruction* find_instruction(std::string_view mnemonic);
const Instruction* find_instruction(std::uint8_t first_byte, std::uint8_t second_byte);

// BC with a fixed mask. Appending R to the mnemonic names BCR. The first name for a mask is the usual one.
struct ExtendedMnemonic {
  std::string_view mnemonic;
  std::uint8_t mask;
  std::string_view title;
};
std::span<const ExtendedMnemonic> extended_mnemonics();

// An instruction's fields. The last storage address is always D2(X2,B2), in SI and S too.
struct Fields {
  // Register 0 as a base or an index means no register. It decodes to this number, whose value is always 0.
  static constexpr std::uint8_t no_register = 16;

  std::uint8_t r1 = 0;         // also M1, and L1 less one
  std::uint8_t r2 = 0;         // also R3, M3, I3, and L2 less one
  std::uint8_t immediate = 0;  // the whole second byte: I, or L less one
  std::uint8_t x2 = no_register;
  std::uint8_t b1 = no_register;
  std::uint8_t b2 = no_register;
  std::uint16_t d1 = 0;
  std::uint16_t d2 = 0;
};

using InstructionBytes = std::array<std::uint8_t, 6>;

constexpr Fields decode_fields(Format format, const InstructionBytes& bytes) {
  const auto address_register = [](int number) {
    return number == 0 ? Fields::no_register : static_cast<std::uint8_t>(number);
  };
  const auto base = [&](std::size_t at) { return address_register(bytes[at] >> 4); };
  const auto displacement = [&](std::size_t at) {
    return static_cast<std::uint16_t>(((bytes[at] & 15) << 8) | bytes[at + 1]);
  };
  Fields fields{.r1 = static_cast<std::uint8_t>(bytes[1] >> 4),
                .r2 = static_cast<std::uint8_t>(bytes[1] & 15),
                .immediate = bytes[1]};
  const std::size_t length = instruction_length(bytes[0]);
  if (format == Format::RX) fields.x2 = address_register(fields.r2);
  if (length > 2) {
    fields.b2 = base(length - 2);
    fields.d2 = displacement(length - 2);
  }
  if (length > 4) {
    fields.b1 = base(2);
    fields.d1 = displacement(2);
  }
  return fields;
}

}  // namespace s360::emu
