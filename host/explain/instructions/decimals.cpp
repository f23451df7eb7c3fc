// Packed decimal by its digits and sign, and ED a character at a time.
#include <fmt/core.h>

#include <array>
#include <optional>
#include <utility>

#include "host/explain/instructions/readings.hpp"
#include "host/explain/instructions/rehearsal.hpp"

namespace s360::host {
namespace {

__extension__ using Packed = __int128;
using Row = std::vector<std::string>;

// Of a digit above 9.
bool is_minus(char sign) { return sign == 'B' || sign == 'D'; }

std::optional<Packed> packed_value(const Bytes& bytes) {
  const std::string hex = to_hex(bytes);
  if (hex.find_first_of("ABCDEF") != hex.size() - 1) return std::nullopt;
  Packed value = 0;
  for (const char digit : hex.substr(0, hex.size() - 1)) value = (value * 10) + (digit - '0');
  return is_minus(hex.back()) ? -value : value;
}

Row packed_row(std::string name, const Bytes& bytes) {
  const std::string hex = to_hex(bytes);
  const auto value = packed_value(bytes);
  std::string_view sign = is_minus(hex.back()) ? "minus" : "plus";
  if (hex.back() <= '9') sign = "no sign";
  return {std::move(name), hex, "digits " + hex.substr(0, hex.size() - 1),
          fmt::format("sign {} ({})", hex.back(), sign), value ? fmt::format("{}", *value) : "not valid"};
}

Packed power_of_ten(std::size_t exponent) { return exponent == 0 ? 1 : 10 * power_of_ten(exponent - 1); }

std::string room_for(const Rehearsal& r, Packed value) {
  const std::size_t digits = (2 * r.first_field().size()) - 1;
  if (value / power_of_ten(digits) == 0) return {};
  return fmt::format(" The field holds only {} digits, so those on the left are lost: an overflow.", digits);
}

std::string decimal_sum(const Rehearsal& r, Packed a, Packed b) {
  switch (emu::op_of(*r.instruction)) {
    case emu::Op::ZAP:
      return fmt::format("{} gets {}, whatever it held.{}", r.place(r.first_address), b, room_for(r, b));
    case emu::Op::AP: return fmt::format("{} + {} = {}.{}", a, b, a + b, room_for(r, a + b));
    case emu::Op::SP: return fmt::format("{} - {} = {}.{}", a, b, a - b, room_for(r, a - b));
    case emu::Op::MP: return fmt::format("{} * {} = {}.", a, b, a * b);
    case emu::Op::DP:
      return fmt::format(
          "{} / {} = {}, remainder {}. The remainder takes the right of the field, and is as long as the "
          "divisor.",
          a, b, a / b, a % b);
    default: return fmt::format("{} {} {}.", a, relation(a, b), b);
  }
}

Passage decimal_arithmetic(const Rehearsal& r) {
  const emu::Op op = emu::op_of(*r.instruction);
  const Bytes first = r.first_field();
  const Bytes second = r.second_field();
  Passage passage{"decimal", "Each byte holds two digits, but for the last, which ends with the sign."};
  if (op != emu::Op::ZAP) passage.table.push_back(packed_row(r.place(r.first_address), first));
  passage.table.push_back(packed_row(r.place(r.second_address), second));
  if (r.abandoned()) return passage;

  passage.text = decimal_sum(r, packed_value(first).value_or(0), packed_value(second).value_or(0));
  const Bytes result = r.result_field();
  if (op == emu::Op::DP) {
    const auto remainder = result.end() - static_cast<std::ptrdiff_t>(second.size());
    passage.table.push_back(packed_row("quotient", {result.begin(), remainder}));
    passage.table.push_back(packed_row("remainder", {remainder, result.end()}));
  } else if (op != emu::Op::CP) {
    passage.table.push_back(packed_row("result", result));
  }
  return passage;
}

Passage shift_digits(const Rehearsal& r) {
  const std::uint32_t count = r.second_address % 64;
  Passage passage{"shift",
                  fmt::format("The digits move left by {}, and zeros come in.", count),
                  {packed_row(r.place(r.first_address), r.first_field())}};
  if (count >= 32) {
    passage.text = fmt::format(
        "As six bits with a sign the count is -{0}, so the digits move right by {0}. The rounding digit, "
        "{1}, is "
        "added to the last one that leaves, and any carry is kept.",
        64 - count, r.fields.r2);
  }
  if (!r.abandoned()) passage.table.push_back(packed_row("result", r.result_field()));
  return passage;
}

Passage convert_number(const Rehearsal& r) {
  const bool to_binary = emu::op_of(*r.instruction) == emu::Op::CVB;
  const Row packed = packed_row(r.place(r.second_address), r.after.storage.read(r.second_address, 8));
  const std::string text =
      to_binary ? fmt::format("The doubleword is read as 15 digits and a sign, for R{}.", r.fields.r1)
                : fmt::format("R{} holds {}, which is stored as 15 digits and a sign.", r.fields.r1,
                              static_cast<std::int32_t>(r.r1()));
  return {"convert", text, {packed}};
}

Passage repack(const Rehearsal& r) {
  const emu::Op op = emu::op_of(*r.instruction);
  const Bytes from = r.second_field();
  const Bytes to = r.result_field();
  const std::string last = to_hex(ByteView{from}.last(1));
  const std::size_t given =
      op == emu::Op::PACK ? from.size() : (2 * from.size()) - (op == emu::Op::UNPK ? 1 : 0);
  const std::size_t room = op == emu::Op::UNPK ? to.size() : (2 * to.size()) - 1;
  std::string text =
      fmt::format("The last byte's halves change places: {} becomes {}{}. {}", last, last[1], last[0],
                  op == emu::Op::PACK ? "Each other byte gives its right digit, and nothing is checked."
                                      : "Each other digit gets a byte, under the zone F.");
  if (op == emu::Op::MVO)
    text =
        fmt::format("The last digit of the first operand, {:X}, stays. The second operand goes to its left.",
                    r.first_field().back() & 15);
  if (given != room)
    text += fmt::format(" There is room for {} digits, and {} are given, so {}.", room, given,
                        given < room ? "zeros fill the left" : "those on the left are dropped");
  const std::string source = r.place(r.second_address);
  return {"digits",
          text,
          {op == emu::Op::UNPK ? packed_row(source, from) : Row{source, shown(from)},
           op == emu::Op::UNPK ? Row{"result", shown(to)} : packed_row("result", to)}};
}

class Editing {
 public:
  explicit Editing(const Rehearsal& r) : r_(r), pattern_(r.first_field()), storage_(pattern_) {}

  Passage tell() {
    Passage passage{"edit",
                    fmt::format("The pattern's first byte, {}, is the fill. Until significance is on, zeros "
                                "and text give way to it.",
                                shown({pattern_[0]})),
                    {{"pattern", "digit", "result", "why"}}};
    for (std::size_t n = 0; n < pattern_.size() && !refused_; ++n) passage.table.push_back(row(n));
    return passage;
  }

 private:
  Row row(std::size_t n) {
    const std::uint8_t byte = pattern_[n];
    const auto give = [&](std::uint8_t result, std::string digit, std::string why) -> Row {
      storage_[n] = result;
      return {shown({byte}), std::move(digit), shown({result}), std::move(why)};
    };
    if (byte == 0x22) {
      significance_ = false;
      return give(pattern_[0], "", "a new field: significance off");
    }
    if (byte != 0x20 && byte != 0x21)
      return significance_ ? give(byte, "", "text, kept")
                           : give(pattern_[0], "", n == 0 ? "the fill" : "text, filled");

    const std::string source = next_digit();
    const int digit = source[0] - '0';
    refused_ = digit > 9;
    if (refused_) return {shown({byte}), source, "", "no digit"};
    const bool prints = significance_ || digit != 0;
    std::string why = prints ? "a digit" : "a leading zero";
    if (!significance_ && (digit != 0 || byte == 0x21)) {
      why += digit != 0 ? ": significance on" : ", but 21 turns significance on";
      if (digit != 0 && emu::op_of(*r_.instruction) == emu::Op::EDMK) why += "; R1 points here";
      significance_ = true;
    }
    if (source.size() > 1) {
      significance_ &= is_minus(source[1]);
      why += is_minus(source[1]) ? "; then minus" : "; then plus: significance off";
    }
    return give(prints ? static_cast<std::uint8_t>(0xF0 + digit) : pattern_[0], source, why);
  }

  // With the sign, if one follows it in its byte. The source may lie in the part already edited.
  std::string next_digit() {
    if (!waiting_.empty()) return std::exchange(waiting_, "");
    const Address at = r_.second_address + taken_++;
    const Address offset = (at - r_.first_address) & emu::address_mask;
    std::string hex =
        fmt::format("{:02X}", offset < storage_.size() ? storage_[offset] : r_.before.storage[at]);
    if (hex[1] > '9') return hex;
    waiting_ = hex.substr(1);
    return hex.substr(0, 1);
  }

  const Rehearsal& r_;
  Bytes pattern_;
  Bytes storage_;
  Address taken_ = 0;
  std::string waiting_;
  bool significance_ = false;
  bool refused_ = false;
};

Passage edit_characters(const Rehearsal& r) { return Editing{r}.tell(); }

}  // namespace

std::span<const Narrator> decimal_narrators() {
  static constexpr auto narrators = std::to_array<Narrator>({
      {"zero_and_add", decimal_arithmetic},
      {"add_decimal", decimal_arithmetic},
      {"subtract_decimal", decimal_arithmetic},
      {"compare_decimal", decimal_arithmetic},
      {"multiply_decimal", decimal_arithmetic},
      {"divide_decimal", decimal_arithmetic},
      {"shift_and_round", shift_digits},
      {"convert_to_binary", convert_number},
      {"convert_to_decimal", convert_number},
      {"pack", repack},
      {"unpack", repack},
      {"move_with_offset", repack},
      {"edit", edit_characters},
      {"edit_and_mark", edit_characters},
  });
  return narrators;
}

}  // namespace s360::host
