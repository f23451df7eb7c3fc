#include "asm/disassembly/disassembler.hpp"

#include <fmt/core.h>

#include <optional>

#include "asm/syntax/assist.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

using emu::First;
using emu::Format;
using emu::Second;

// The bits of the second byte that no operand sets.
std::uint8_t unused_bits(const emu::Instruction& row) {
  if (row.format == Format::R || row.second == Second::count) return 0x0F;
  return row.format == Format::S && row.opcode <= 0xFF ? 0xFF : 0;
}

std::string operands(const emu::Instruction& row, const emu::Fields& f) {
  const auto number = [](std::uint8_t address_register) {
    return address_register % emu::Fields::no_register;
  };
  const auto first = [&](int length) { return fmt::format("{}({},{})", f.d1, length + 1, number(f.b1)); };
  auto second = fmt::format("{}({})", f.d2, number(f.b2));
  switch (row.format) {
    case Format::R: return fmt::format("{}", f.r1);
    case Format::I: return fmt::format("{}", f.immediate);
    case Format::RR: return fmt::format("{},{}", f.r1, f.r2);
    case Format::RX: return fmt::format("{},{}({},{})", f.r1, f.d2, f.r2, number(f.b2));
    case Format::RS:
      return row.second == Second::count ? fmt::format("{},{}", f.r1, second)
                                         : fmt::format("{},{},{}", f.r1, f.r2, second);
    case Format::SI: return fmt::format("{},X'{:02X}'", second, f.immediate);
    case Format::S: return second;
    case Format::SS: break;
  }
  if (row.first == First::field) return fmt::format("{},{}", first(f.immediate), second);
  if (row.second == Second::rounded_count) return fmt::format("{},{},{}", first(f.r1), second, f.r2);
  return fmt::format("{},{}({},{})", first(f.r1), f.d2, f.r2 + 1, number(f.b2));
}

std::optional<std::string> assist_text(const AssistInstruction& row, const emu::InstructionBytes& bytes) {
  const auto f = emu::decode_fields(Format::RX, bytes);
  const auto number = [](std::uint8_t base) { return base % emu::Fields::no_register; };
  if (row.converts()) return fmt::format("{} {},{}({},{})", row.mnemonic, f.r1, f.d2, f.r2, number(f.b2));
  if (row.op == AssistInstruction::Op::xopc) return fmt::format("XOPC  {}", f.immediate);
  if (!row.transfers())
    return bytes == emu::InstructionBytes{0xE1, 0x60} ? std::optional{"XDUMP ,"} : std::nullopt;
  std::string length = f.d2 == 0 && number(f.b2) != 0 ? "" : std::to_string(f.d2);
  if (number(f.b2) != 0) length += fmt::format("({})", f.b2);
  return fmt::format("{:5} {}({},{}),{}", row.mnemonic, f.d1, f.r2, number(f.b1), length);
}

}  // namespace

std::optional<std::string> instruction_text(const emu::InstructionBytes& bytes) {
  if (const auto* assist = find_assist_instruction(bytes)) return assist_text(*assist, bytes);
  const auto* row = emu::find_instruction(bytes[0], bytes[1]);
  if (row == nullptr || (bytes[1] & unused_bits(*row)) != 0) return std::nullopt;
  if (row->format == Format::S && row->second == Second::none)
    return bytes[2] == 0 && bytes[3] == 0 ? std::optional{std::string{row->mnemonic}} : std::nullopt;
  const auto fields = emu::decode_fields(row->format, bytes);
  const auto text = operands(*row, fields);
  for (const auto& branch : emu::extended_mnemonics()) {
    if (row->first != First::mask || branch.mask != fields.r1) continue;
    const auto name = std::string{branch.mnemonic} + (row->format == Format::RR ? "R" : "");
    return fmt::format("{:5} {}", name, text.substr(text.find(',') + 1));
  }
  return fmt::format("{:5} {}", row->mnemonic, text);
}

std::string disassemble(const emu::InstructionBytes& bytes) {
  if (auto text = instruction_text(bytes)) return std::move(*text);
  return fmt::format("DC    X'{}'", to_hex(std::span{bytes}.first(emu::instruction_length(bytes[0]))));
}

}  // namespace s360::assembler
