// Every opcode and format against GNU binutils, in both directions.
#include "tests/oracles/binutils.hpp"

#include <fmt/core.h>

#include <random>

#include "asm/disassembly/reference.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

using assembler::Bytes;

constexpr int cases_each = 64;

// Binutils begins with ESA/390, which had dropped these. Their opcodes are from the Principles of Operation.
const std::map<std::string_view, std::string_view>& dropped_instructions() {
  static const std::map<std::string_view, std::string_view> directives{
      {"SSK", "rr,0x0800"},      {"ISK", "rr,0x0900"},     {"WRD", "si,0x84000000"},
      {"RDD", "si,0x85000000"},  {"SIO", "s,0x9C000000"},  {"TIO", "s,0x9D000000"},
      {"HIO", "s,0x9E000000"},   {"TCH", "s,0x9F000000"},  {"STIDC", "s,0xB2030000"},
      {"RRB", "s,0xB2130000"},   {"SIOF", "s,0x9C010000"}, {"RIO", "s,0x9C020000"},
      {"CLRIO", "s,0x9D010000"}, {"HDV", "s,0x9E010000"},  {"CLRCH", "s,0x9F010000"},
      {"CONCS", "s,0xB2000000"}, {"DISCS", "s,0xB2010000"}};
  return directives;
}

// Fills in the documented syntax. The first case has every field at its least, and the second at its
// greatest.
std::string random_operands(std::string_view syntax, unsigned forbidden, int which, std::mt19937& random) {
  const auto pick = [&](unsigned most) {
    return which < 2 ? most * static_cast<unsigned>(which) : static_cast<unsigned>(random() % (most + 1));
  };
  std::string text;
  for (assembler::Scanner in{syntax}; !in.done();) {
    if (!assembler::is_letter(in.peek())) {
      text += in.next();
      continue;
    }
    const auto field = in.name();
    auto value = pick(15);
    if (field[0] == 'R') value &= ~(field == "R1" ? forbidden >> 4U : forbidden);
    if (field[0] == 'D') value = pick(4095);
    if (field == "I" || field == "I2" || field == "L") value = pick(255);
    text += std::to_string(field[0] == 'L' ? value + 1 : value);
  }
  return text;
}

std::string random_operands(const emu::Instruction& row, int which, std::mt19937& random) {
  return random_operands(assembler::operand_syntax(row), row.forbidden_register_bits(), which, random);
}

struct Programs {
  std::vector<std::pair<std::string, std::size_t>> statements;  // and their lengths
  std::string gnu;

  void add(std::string_view mnemonic, const std::string& operands, std::size_t length) {
    statements.emplace_back(fmt::format(" {} {}\n", mnemonic, operands), length);
    const auto dropped = dropped_instructions().find(mnemonic);
    gnu += dropped == dropped_instructions().end() ? lower(statements.back().first)
                                                   : fmt::format(" .insn {},{}\n", dropped->second, operands);
  }
};

Programs every_instruction() {
  std::mt19937 random{1972};
  Programs programs;
  for (int which = 0; which < cases_each; ++which) {
    for (const auto& row : emu::instructions)
      programs.add(row.mnemonic, random_operands(row, which, random), row.length());
    for (const auto& branch : emu::extended_mnemonics()) {
      const auto operands = random_operands(emu::row(emu::Op::BC), which, random);
      programs.add(branch.mnemonic, operands.substr(operands.find(',') + 1), 4);
      programs.add(std::string{branch.mnemonic} + "R", operands.substr(0, operands.find(',')), 2);
    }
  }
  return programs;
}

// Random lengths seldom suit MP and DP.
std::string assembled(const std::string& source) {
  auto output = translated(source + " END\n");
  std::erase_if(output.diagnostics,
                [](const auto& d) { return contains(d.message, "P needs a second operand"); });
  return code_of(output);
}

TEST(Binutils, AssemblesEveryInstructionToOurBytes) {
  const auto programs = every_instruction();
  std::string source;
  for (const auto& statement : programs.statements) source += statement.first;
  const auto ours = assembled(source);
  const auto theirs = to_hex(gnu_assemble(programs.gnu));
  std::size_t at = 0;
  for (const auto& [statement, length] : programs.statements) {
    ASSERT_EQ(ours.substr(at, 2 * length), theirs.substr(at, 2 * length)) << statement;
    at += 2 * length;
  }
  EXPECT_EQ(at, ours.size());
}

TEST(Binutils, AssemblesTheControlInstructionsToOurBytes) {
  std::mt19937 random{1970};
  for (const int which : {1, 2, 3}) {
    Programs programs;
    std::string source;
    for (const auto& row : assembler::control_instructions()) {
      programs.add(row.mnemonic, random_operands(row.operands, 0, which, random), 0);
      source += programs.statements.back().first;
    }
    const auto ours = assembled(source);
    EXPECT_EQ(ours, to_hex(gnu_assemble(programs.gnu)).substr(0, ours.size()));
    EXPECT_EQ(ours.size(), 2 * ((20 * 4) + (5 * 6)));
  }
}

// The nonzero numbers in the operands, since objdump leaves out registers that are 0.
std::vector<int> numbers_in(const std::string& operands) {
  std::vector<int> numbers;
  for (assembler::Scanner in{operands}; !in.done();) {
    const auto number = in.self_defining_term();
    if (!number) in.next();
    if (number.value_or(0) != 0) numbers.push_back(*number);
  }
  return numbers;
}

// Objdump has later names for four instructions, and its own choice of extended mnemonics.
bool same_operation(const std::string& ours, const std::string& theirs) {
  static const std::map<std::string, std::string> later{
      {"ME", "MDE"}, {"MER", "MDER"}, {"LRER", "LEDR"}, {"LRDR", "LDXR"}};
  return theirs == ours || (later.contains(ours) && later.at(ours) == theirs);
}

TEST(Binutils, DisassemblesEveryInstructionAsWeDo) {
  std::mt19937 random{1964};
  Bytes code;
  std::map<std::size_t, std::string> ours;
  for (const auto& row : emu::instructions) {
    for (int found = 0; found < cases_each && !dropped_instructions().contains(row.mnemonic);) {
      emu::InstructionBytes bytes;
      for (auto& byte : bytes) byte = static_cast<std::uint8_t>(random());
      bytes[0] = static_cast<std::uint8_t>(row.opcode > 0xFF ? row.opcode >> 8 : row.opcode);
      bytes[1] = static_cast<std::uint8_t>(row.opcode > 0xFF ? row.opcode
                                                             : bytes[1] & ~row.forbidden_register_bits());
      if (assembler::operand_syntax(row).empty()) bytes[2] = bytes[3] = 0;
      const auto text = assembler::instruction_text(bytes);
      if (!text) continue;
      ours[code.size()] = *text;
      code.insert(code.end(), bytes.begin(), bytes.begin() + row.length());
      ++found;
    }
  }
  const auto theirs = gnu_disassemble(code);
  ASSERT_EQ(theirs.size(), ours.size());
  for (const auto& [offset, text] : ours) {
    const auto& gnu = theirs.at(offset);
    const auto mnemonic = text.substr(0, text.find(' '));
    auto operands = text.substr(mnemonic.size());
    // It names masks that System/360 left without a name.
    const bool only_they_name = (mnemonic == "BC" || mnemonic == "BCR") && !gnu.mnemonic.starts_with("bc");
    if (only_they_name) operands.erase(0, operands.find(','));
    EXPECT_TRUE(only_they_name || same_operation(mnemonic, upper(gnu.mnemonic)))
        << text << " is " << gnu.mnemonic;
    EXPECT_EQ(numbers_in(operands), numbers_in(gnu.operands)) << text << " is " << gnu.operands;
  }
}

TEST(Binutils, OurDisassemblyOfItsBytesAssemblesToThem) {
  const auto programs = every_instruction();
  const auto theirs = gnu_assemble(programs.gnu);
  std::string source;
  auto next = theirs.begin();
  for (const auto& [statement, length] : programs.statements) {
    emu::InstructionBytes bytes{};
    std::copy_n(next, length, bytes.begin());
    next += static_cast<std::ptrdiff_t>(length);
    source += " " + assembler::instruction_text(bytes).value() + "\n";
  }
  EXPECT_EQ(assembled(source), to_hex(Bytes(theirs.begin(), next)));
}

}  // namespace
}  // namespace s360::test
