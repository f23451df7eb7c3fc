#include "host/explain/instructions/instruction_help.hpp"

#include <fmt/core.h>

#include <array>

namespace s360::host {
namespace {

using Codes = std::array<std::string_view, 4>;

struct Help {
  std::string_view meaning;
  std::string_view action;
  Codes codes{};  // of those instructions with this meaning that set the condition code
};

constexpr Codes sign_codes{"zero", "negative", "positive"};
constexpr Codes sum_codes{"zero", "negative", "positive", "overflow"};
constexpr Codes order_codes{"equal", "first low", "first high"};
constexpr Codes bits_codes{"all zeros", "not"};
constexpr Codes carry_codes{"zero", "not zero", "zero with a carry", "not zero with a carry"};

// clang-format off
constexpr auto help = std::to_array<Help>({
    {"set_program_mask", "Sets the condition code and the program mask from bits 2 to 7 of the register.", {"as given", "as given", "as given", "as given"}},
    {"branch_and_link", "Puts the next instruction's address in the register, below the length code, condition code and program mask; then branches. Register 0 as the target means no branch."},
    {"branch_and_save", "Puts the next instruction's address in the register, then branches. Register 0 as the target means no branch."},
    {"branch_on_condition", "Branches if the mask has the bit for the condition code: 8 for 0, 4 for 1, 2 for 2, 1 for 3."},
    {"branch_on_count", "Subtracts 1 from the register, and branches unless that leaves zero. Register 0 as the target means no branch."},
    {"branch_on_index_high", "Adds an increment to the index, and branches if the sum is above the limit, which is in the odd register of the increment's pair."},
    {"branch_on_index_low_or_equal", "Adds an increment to the index, and branches unless the sum is above the limit, which is in the odd register of the increment's pair."},
    {"execute", "Runs the one instruction at the address, with the register's low byte ORed into its second byte; register 0 leaves it as it is."},
    {"supervisor_call", "Asks the supervisor for the service with this number."},
    {"store_clock", "Stores the time of day as a doubleword in which bit 51 counts microseconds.", {"the clock is set"}},
    {"load", "Copies the second operand into the first. A halfword has its sign extended; a short float leaves the low half alone."},
    {"load_address", "Puts the address itself, base plus index plus displacement, in the register. Storage is not read."},
    {"load_and_test", "Copies the second operand into the first, and tests it.", sign_codes},
    {"load_complement", "Copies the second operand into the first with the opposite sign.", sum_codes},
    {"load_positive", "Copies the magnitude of the second operand into the first.", sum_codes},
    {"load_negative", "Copies the second operand into the first, and makes it negative.", sign_codes},
    {"load_multiple", "Loads a run of registers from successive words, wrapping from 15 to 0."},
    {"store", "Copies the register into storage: its low bytes for STC and STH, and its left half for STE."},
    {"store_multiple", "Stores a run of registers in successive words, wrapping from 15 to 0."},
    {"add", "Adds the second operand to the first, as signed integers.", sum_codes},
    {"add_logical", "Adds the second operand to the first, as unsigned integers.", carry_codes},
    {"subtract", "Subtracts the second operand from the first, as signed integers.", sum_codes},
    {"subtract_logical", "Subtracts the second operand from the first, as unsigned integers. A carry means no borrow.", carry_codes},
    {"compare", "Compares the first operand with the second by value, and changes neither.", order_codes},
    {"multiply", "Multiplies by the second operand. M and MR take the odd register and fill the even-odd pair; MH keeps the low 32 bits; a float product is long and truncated."},
    {"divide", "Divides by the second operand. D and DR take the even-odd pair, and leave the remainder in the even register and the quotient in the odd; a float quotient is truncated."},
    {"shift_left", "Shifts left by the low six bits of the address, keeping the sign.", sum_codes},
    {"shift_right", "Shifts right by the low six bits of the address, copying the sign in.", sign_codes},
    {"convert_to_binary", "Turns a packed decimal doubleword into a binary integer in the register."},
    {"convert_to_decimal", "Turns the binary integer in the register into a packed decimal doubleword."},
    {"insert_character", "Puts one byte into the low eight bits of the register, and leaves the rest."},
    {"insert_under_mask", "Puts successive bytes into those bytes of the register that the mask selects.", {"all zeros", "first bit one", "otherwise"}},
    {"store_under_mask", "Stores those bytes of the register that the mask selects, side by side."},
    {"compare_under_mask", "Compares those bytes of the register that the mask selects with successive bytes.", order_codes},
    {"compare_logical", "Compares the operands as unsigned bytes, from the left.", order_codes},
    {"compare_long", "Compares two fields, each given by an address and a length in a register pair; the shorter is padded.", order_codes},
    {"bitwise_and", "ANDs the second operand into the first.", bits_codes},
    {"bitwise_or", "ORs the second operand into the first.", bits_codes},
    {"exclusive_or", "Inverts the bits of the first operand that are ones in the second.", bits_codes},
    {"test_under_mask", "Tests those bits of a byte that the mask selects.", {"all zeros", "mixed", "", "all ones"}},
    {"test_and_set", "Tests the first bit of a byte, then sets the byte to all ones.", {"it was zero", "it was one"}},
    {"compare_and_swap", "If the first register equals the storage operand, stores the other register there; otherwise loads the operand into the first.", {"stored", "loaded"}},
    {"shift_left_logical", "Shifts all bits left by the low six bits of the address, with zeros in."},
    {"shift_right_logical", "Shifts all bits right by the low six bits of the address, with zeros in."},
    {"move_characters", "Copies the second operand into the first, a byte at a time from the left."},
    {"move_numerics", "Copies the low four bits of each byte."},
    {"move_zones", "Copies the high four bits of each byte."},
    {"move_long", "Copies a field given by an address and a length in a register pair to another, padding it if it is shorter.", {"equal lengths", "first shorter", "first longer", "destructive overlap"}},
    {"translate", "Replaces each byte of the first operand by the byte that it indexes in the table."},
    {"translate_and_test", "Finds the first byte whose table entry is not zero: its address goes in register 1 and the entry in register 2.", {"none", "found", "found in the last byte"}},
    {"pack", "Turns zoned digits, one a byte, into packed decimal."},
    {"unpack", "Turns packed decimal into zoned digits. The last byte's zone is the sign."},
    {"move_with_offset", "Copies the second operand to just left of the first operand's last four bits."},
    {"zero_and_add", "Copies a packed decimal number into the first operand, with zeros on its left.", sum_codes},
    {"add_decimal", "Adds the second packed decimal number to the first.", sum_codes},
    {"subtract_decimal", "Subtracts the second packed decimal number from the first.", sum_codes},
    {"compare_decimal", "Compares two packed decimal numbers by value.", order_codes},
    {"multiply_decimal", "Multiplies the first packed decimal number, which must begin with as many zero bytes as the second has bytes."},
    {"divide_decimal", "Divides the first packed decimal number, and replaces it with the quotient followed by the remainder."},
    {"shift_and_round", "Shifts a packed decimal number left, or right if the count is negative, rounding with the third operand.", sum_codes},
    {"edit", "Replaces a pattern by packed digits as text: X'20' takes a digit, and X'21' also starts significance.", sign_codes},
    {"edit_and_mark", "Edits as ED does, and points register 1 at the first significant digit.", sign_codes},
    {"add_normalized", "Aligns the fractions with one guard digit, adds, normalizes and truncates.", sign_codes},
    {"add_unnormalized", "Aligns the fractions with one guard digit, adds and truncates. Leading zeros stay.", sign_codes},
    {"subtract_normalized", "Aligns the fractions with one guard digit, subtracts, normalizes and truncates.", sign_codes},
    {"subtract_unnormalized", "Aligns the fractions with one guard digit, subtracts and truncates. Leading zeros stay.", sign_codes},
    {"halve", "Puts half of the second operand in the first, normalized."},
    {"multiply_extended", "Multiplies, and leaves a product of 28 digits in a pair of floating-point registers."},
    {"load_rounded", "Rounds the second operand to the next shorter format: the only float instruction that rounds."},
    {"monitor_call", "Marks an event for a monitor. None is listening, so it does nothing."},
    {"move_inverse", "Copies bytes in reverse order. The second operand is the address of the last byte of its field."},
    {"privileged", "Only the supervisor may use it: in a program it raises the privileged-operation exception."},
});
// clang-format on

Help help_for(const emu::Instruction& instruction) {
  const std::string_view meaning = meaning_of(instruction);
  for (Help entry : help) {
    if (entry.meaning != meaning) continue;
    if (instruction.floating_point() && entry.codes == sum_codes) entry.codes = sign_codes;
    return entry;
  }
  return {};
}

}  // namespace

std::string_view meaning_of(const emu::Instruction& instruction) {
  return instruction.mnemonic == "LA" ? "load_address" : instruction.meaning;
}

std::string summary_of(const emu::Instruction& instruction) {
  const Help entry = help_for(instruction);
  if (!instruction.sets_condition_code || entry.codes[0] == entry.codes[1]) return std::string{entry.action};
  std::string codes;
  for (std::size_t code = 0; code < entry.codes.size(); ++code) {
    if (!entry.codes[code].empty())
      codes += fmt::format("{}{} {}", code == 0 ? "" : ", ", code, entry.codes[code]);
  }
  return fmt::format("{} Condition code: {}.", entry.action, codes);
}

std::string_view condition_of(const emu::Instruction& instruction, std::size_t code) {
  return help_for(instruction).codes.at(code);
}

}  // namespace s360::host
