#include "host/explain/instruction_help.hpp"

#include <fmt/core.h>

#include <array>

namespace s360::host {
namespace {

struct Help {
  std::string_view meaning;
  std::string_view action;
  std::string_view codes;  // of those instructions with this meaning that set the condition code
};

constexpr std::string_view sign_codes = "0 zero, 1 negative, 2 positive";
constexpr std::string_view sum_codes = "0 zero, 1 negative, 2 positive, 3 overflow";
constexpr std::string_view order_codes = "0 equal, 1 first low, 2 first high";
constexpr std::string_view bits_codes = "0 all zeros, 1 not";
constexpr std::string_view carry_codes = "0 zero, 1 not zero, 2 zero with a carry, 3 not zero with a carry";

// clang-format off
constexpr auto help = std::to_array<Help>({
    {"set_program_mask", "Sets the condition code and the program mask from bits 2 to 7 of R1.", "as given"},
    {"branch_and_link", "Puts the next instruction's address in R1, below the length code, condition code and program mask; then branches. An R2 of 0 does not branch."},
    {"branch_and_save", "Puts the next instruction's address in R1, then branches. An R2 of 0 does not branch."},
    {"branch_on_condition", "Branches if the mask has the bit for the condition code: 8 for 0, 4 for 1, 2 for 2, 1 for 3."},
    {"branch_on_count", "Subtracts 1 from R1, and branches unless that leaves zero. An R2 of 0 does not branch."},
    {"branch_on_index_high", "Adds R3 to R1, and branches if the sum is above the odd register of R3's pair."},
    {"branch_on_index_low_or_equal", "Adds R3 to R1, and branches unless the sum is above the odd register of R3's pair."},
    {"execute", "Runs the one instruction at the address, with the low byte of R1 ORed into its second byte unless R1 is 0."},
    {"supervisor_call", "Asks the supervisor for the service with this number."},
    {"store_clock", "Stores the time of day as a doubleword in which bit 51 counts microseconds.", "0"},
    {"load", "Copies the second operand into R1. A halfword has its sign extended; LA takes the 24-bit address itself; a short float leaves the low half alone."},
    {"load_and_test", "Copies the second operand into R1, and tests it.", sign_codes},
    {"load_complement", "Copies the second operand into R1 with the opposite sign.", sum_codes},
    {"load_positive", "Copies the magnitude of the second operand into R1.", sum_codes},
    {"load_negative", "Copies the second operand into R1, and makes it negative.", sign_codes},
    {"load_multiple", "Loads registers R1 to R3 from successive words, wrapping from 15 to 0."},
    {"store", "Copies R1 into storage: its low bytes for STC and STH, and its left half for STE."},
    {"store_multiple", "Stores registers R1 to R3 in successive words, wrapping from 15 to 0."},
    {"add", "Adds the second operand to R1, as signed integers.", sum_codes},
    {"add_logical", "Adds the second operand to R1, as unsigned integers.", carry_codes},
    {"subtract", "Subtracts the second operand from R1, as signed integers.", sum_codes},
    {"subtract_logical", "Subtracts the second operand from R1, as unsigned integers. A carry means no borrow.", carry_codes},
    {"compare", "Compares R1 with the second operand by value, and changes neither.", order_codes},
    {"multiply", "Multiplies by the second operand. M and MR take the odd register and fill the even-odd pair; MH keeps the low 32 bits; a float product is long and truncated."},
    {"divide", "Divides by the second operand. D and DR take the even-odd pair, and leave the remainder in the even register and the quotient in the odd; a float quotient is truncated."},
    {"shift_left", "Shifts left by the low six bits of the address, keeping the sign.", sum_codes},
    {"shift_right", "Shifts right by the low six bits of the address, copying the sign in.", sign_codes},
    {"convert_to_binary", "Turns a packed decimal doubleword into a binary integer in R1."},
    {"convert_to_decimal", "Turns the binary integer in R1 into a packed decimal doubleword."},
    {"insert_character", "Puts one byte into the low eight bits of R1, and leaves the rest."},
    {"insert_under_mask", "Puts successive bytes into those bytes of R1 that the mask selects.", "0 all zeros, 1 first bit one, 2 otherwise"},
    {"store_under_mask", "Stores those bytes of R1 that the mask selects, side by side."},
    {"compare_under_mask", "Compares those bytes of R1 that the mask selects with successive bytes.", order_codes},
    {"compare_logical", "Compares the operands as unsigned bytes, from the left.", order_codes},
    {"compare_long", "Compares two fields, each given by an address and a length in a register pair; the shorter is padded.", order_codes},
    {"bitwise_and", "ANDs the second operand into the first.", bits_codes},
    {"bitwise_or", "ORs the second operand into the first.", bits_codes},
    {"exclusive_or", "Inverts the bits of the first operand that are ones in the second.", bits_codes},
    {"test_under_mask", "Tests those bits of a byte that the mask selects.", "0 all zeros, 1 mixed, 3 all ones"},
    {"test_and_set", "Tests the first bit of a byte, then sets the byte to all ones.", "that bit"},
    {"compare_and_swap", "If R1 equals the storage operand, stores R3 there; otherwise loads the operand into R1.", "0 stored, 1 loaded"},
    {"shift_left_logical", "Shifts all bits left by the low six bits of the address, with zeros in."},
    {"shift_right_logical", "Shifts all bits right by the low six bits of the address, with zeros in."},
    {"move_characters", "Copies the second operand into the first, a byte at a time from the left."},
    {"move_numerics", "Copies the low four bits of each byte."},
    {"move_zones", "Copies the high four bits of each byte."},
    {"move_long", "Copies a field given by an address and a length in a register pair to another, padding it if it is shorter.", "0 equal lengths, 1 first shorter, 2 first longer, 3 destructive overlap"},
    {"translate", "Replaces each byte of the first operand by the byte that it indexes in the table."},
    {"translate_and_test", "Finds the first byte whose table entry is not zero: its address goes in R1 and the entry in R2.", "0 none, 1 found, 2 found in the last byte"},
    {"pack", "Turns zoned digits, one a byte, into packed decimal."},
    {"unpack", "Turns packed decimal into zoned digits. The last byte's zone is the sign."},
    {"move_with_offset", "Copies the second operand to just left of the first operand's last four bits."},
    {"zero_and_add", "Copies a packed decimal number into the first operand, with zeros on its left.", sum_codes},
    {"add_decimal", "Adds the second packed decimal number to the first.", sum_codes},
    {"subtract_decimal", "Subtracts the second packed decimal number from the first.", sum_codes},
    {"compare_decimal", "Compares two packed decimal numbers by value.", order_codes},
    {"multiply_decimal", "Multiplies the first packed decimal number, which must begin with as many zero bytes as the second has bytes."},
    {"divide_decimal", "Divides the first packed decimal number, and replaces it with the quotient followed by the remainder."},
    {"shift_and_round", "Shifts a packed decimal number left, or right if the count is negative, rounding with the digit I3.", sum_codes},
    {"edit", "Replaces a pattern by packed digits as text: X'20' takes a digit, and X'21' also starts significance.", sign_codes},
    {"edit_and_mark", "Edits as ED does, and points R1 at the first significant digit.", sign_codes},
    {"add_normalized", "Aligns the fractions with one guard digit, adds, normalizes and truncates.", sign_codes},
    {"add_unnormalized", "Aligns the fractions with one guard digit, adds and truncates. Leading zeros stay.", sign_codes},
    {"subtract_normalized", "Aligns the fractions with one guard digit, subtracts, normalizes and truncates.", sign_codes},
    {"subtract_unnormalized", "Aligns the fractions with one guard digit, subtracts and truncates. Leading zeros stay.", sign_codes},
    {"halve", "Puts half of the second operand in R1, normalized."},
    {"multiply_extended", "Multiplies, and leaves a product of 28 digits in a pair of floating-point registers."},
    {"load_rounded", "Rounds the second operand to the next shorter format: the only float instruction that rounds."},
    {"monitor_call", "Marks an event for a monitor. None is listening, so it does nothing."},
    {"move_inverse", "Copies bytes in reverse order. The second operand is the address of the last byte of its field."},
    {"privileged", "Only the supervisor may use it: in a program it raises the privileged-operation exception."},
});
// clang-format on

constexpr const Help* find_help(std::string_view meaning) {
  for (const auto& entry : help) {
    if (entry.meaning == meaning) return &entry;
  }
  return nullptr;
}

}  // namespace

std::string summary_of(const emu::Instruction& instruction) {
  const Help* entry = find_help(instruction.meaning);
  if (entry == nullptr) return {};
  if (!instruction.sets_condition_code) return std::string{entry->action};
  const bool cannot_overflow = instruction.floating_point() && entry->codes == sum_codes;
  return fmt::format("{} Condition code: {}.", entry->action, cannot_overflow ? sign_codes : entry->codes);
}

}  // namespace s360::host
