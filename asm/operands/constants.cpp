#include "asm/operands/constants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>

#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

struct ConstantType {
  char letter;
  std::uint32_t length;  // 0 if the value decides it
  std::uint32_t alignment;
  std::int32_t longest;
  char with_length;  // its type attribute when it has a length modifier
};

constexpr std::int32_t longest_field = 65535;
constexpr auto constant_types = std::to_array<ConstantType>({
    {'C', 0, 1, longest_field, 'C'},
    {'X', 0, 1, longest_field, 'X'},
    {'B', 0, 1, 256, 'B'},
    {'P', 0, 1, 16, 'P'},
    {'Z', 0, 1, 16, 'Z'},
    {'F', 4, 4, 8, 'G'},
    {'H', 2, 2, 8, 'G'},
    {'E', 4, 4, 8, 'K'},
    {'D', 8, 8, 8, 'K'},
    {'L', 16, 8, 16, 'K'},
    {'A', 4, 4, 8, 'R'},
    {'Y', 2, 2, 2, 'R'},
    {'S', 2, 2, 2, 'R'},
    {'V', 4, 4, 4, 'R'},
    {'Q', 4, 4, 4, 'R'},
});

const ConstantType* find_type(char letter) {
  const auto* type =
      std::find_if(constant_types.begin(), constant_types.end(), [&](auto t) { return t.letter == letter; });
  return type == constant_types.end() ? nullptr : type;
}

// modifier = [sign] (digits | "(" expression ")")
std::int32_t modifier(Scanner& in, Evaluator& evaluator, std::string_view what, std::int32_t least,
                      std::int32_t most) {
  const auto at = in.position();
  const bool negative = is_one_of(in.peek(), "+-") && in.next() == '-';
  if (!in.take('('))
    return checked_number({{negative ? -in.decimal() : in.decimal()}, 1, at}, what, least, most);
  const auto nesting = in.nest();
  auto value = evaluator.expression(in);
  in.expect(')');
  if (negative) value.value.number = checked_word(-std::int64_t{value.value.number}, at);
  return evaluator.in_range(value, what, least, most);
}

// type = letter [extension]
ConstantType parse_type(Scanner& in, ConstantOperand& constant) {
  constexpr std::string_view later_types = " CA CE CU DB DD EB ED LB LD LQ QD QY SY VD G J R ";
  const auto* found = find_type(in.peek());
  if (found == nullptr || is_one_of(in.peek(1), "ABDEQUY")) {
    const auto name = found == nullptr ? std::string{in.peek()} : std::string{in.peek(), in.peek(1)};
    if (is_listed(name, later_types)) throw unsupported("the constant type " + name, in.position());
  }
  if (found == nullptr) in.expected("the type of a constant (one of C X B P Z F H E D L A Y S V Q)");
  auto type = *found;
  constant.type = in.next();
  if (is_one_of(constant.type, "FA") && in.take('D')) type.length = type.alignment = 8;
  constant.signed_zero = is_one_of(constant.type, "EDL") && in.take('H');
  if (in.peek() == 'P' && in.peek(1) == '(') throw unsupported("a program type", in.position());
  return type;
}

// values = 'value {, value}' | "(" expression {, expression} ")"
void parse_nominals(Scanner& in, ConstantOperand& constant) {
  const auto open = in.position();
  std::string_view inside;
  if (constant.is_address()) {
    in.expect('(');
    in.seek(find_outside(in.text(), ")", open + 1));
    inside = in.since(open + 1);
    in.expect(')');
  } else {
    inside = in.quoted();
  }
  const bool padded = constant.type == 'C' && constant.explicit_length;
  if (inside.empty() && !padded) throw Problem("the constant has no value", open);
  const auto values = constant.type == 'C' ? std::vector{inside} : split_operands(inside);
  for (const auto value : values)
    constant.nominals.push_back({value, static_cast<std::size_t>(value.data() - in.text().data())});
}

std::size_t implied_length(char type, std::string_view text) {
  if (type == 'C') return unescape(text).size();
  const auto digits = static_cast<std::size_t>(std::count_if(text.begin(), text.end(), is_alphanumeric));
  if (type == 'X') return (digits + 1) / 2;
  if (type == 'B') return (digits + 7) / 8;
  return type == 'P' ? (digits / 2) + 1 : digits;
}

std::uint32_t implied_bits(const ConstantType& type, const ConstantOperand::Nominal& nominal) {
  const auto length = std::max<std::size_t>(implied_length(type.letter, nominal.text), 1);
  if (length > static_cast<std::size_t>(type.longest)) {
    throw Problem(fmt::format("a constant of type {} has at most {} bytes", type.letter, type.longest),
                  nominal.at);
  }
  return static_cast<std::uint32_t>(8 * length);
}

}  // namespace

// constant = [duplication] type [L [.] length] [S scale] [E exponent] [values]
ConstantOperand parse_constant(Scanner& in, Evaluator& evaluator) {
  ConstantOperand constant{in.position()};
  if (is_digit(in.peek()) || in.peek() == '(') {
    constant.duplication = static_cast<std::uint32_t>(
        modifier(in, evaluator, "a duplication factor", 0, std::numeric_limits<std::int32_t>::max()));
  }
  const auto type = parse_type(in, constant);
  auto bits = 8 * type.length;
  constant.explicit_length = in.take('L');
  if (constant.explicit_length) {
    constant.bit_length = in.take('.');
    const int unit = constant.bit_length ? 1 : 8;
    bits =
        static_cast<std::uint32_t>(unit * modifier(in, evaluator, "the length", 1, type.longest * 8 / unit));
  } else {
    constant.alignment = type.alignment;
  }
  const bool fixed = is_one_of(constant.type, "FH");
  if (fixed || is_one_of(constant.type, "EDL")) {
    if (in.take('S'))
      constant.scale = modifier(in, evaluator, "the scale", fixed ? -187 : 0, fixed ? 346 : 27);
    if (in.take('E')) constant.exponent = modifier(in, evaluator, "the exponent", -85, 75);
  }
  constant.has_values = is_one_of(in.peek(), "'(");
  if (constant.has_values) {
    parse_nominals(in, constant);
  } else {
    constant.nominals.push_back({{}, in.position()});
  }
  for (auto& nominal : constant.nominals) nominal.bits = bits != 0 ? bits : implied_bits(type, nominal);
  return constant;
}

std::optional<ConstantOperand> skim_constant(Scanner in) {
  if (in.take('(')) in.seek(find_outside(in.text(), ")", in.position()) + 1);
  while (is_digit(in.peek())) in.next();
  if (find_type(in.peek()) == nullptr) return std::nullopt;
  ConstantOperand constant{.nominals = std::vector<ConstantOperand::Nominal>(1)};
  parse_type(in, constant);
  constant.explicit_length = in.take('L');
  constant.bit_length = constant.explicit_length && in.take('.');
  return constant;
}

std::vector<ConstantOperand> parse_constants(std::string_view operands, Evaluator& evaluator) {
  Scanner in{operands};
  std::vector<ConstantOperand> constants;
  const bool located = mentions_location(operands);
  auto bit = std::uint64_t{8} * evaluator.location();
  for (bool more = true; more; more = in.take(',')) {
    if (const auto outline = located ? skim_constant(in) : std::nullopt) {
      check_storage(bit / 8);
      evaluator.set_location(static_cast<std::uint32_t>((bit + (outline->bit_length ? 0 : 7)) / 8));
    }
    const auto& constant = constants.emplace_back(parse_constant(in, evaluator));
    bit = constant.start_after(bit) + constant.bits();
  }
  if (!in.done() && constants.back().type == 'C' && constants.back().has_values) {
    throw Problem("the string has ended; an apostrophe inside one is written twice", in.position() - 1);
  }
  in.expect_end();
  return constants;
}

std::uint64_t ConstantOperand::start_after(std::uint64_t bit) const {
  return bit_length ? bit : round_up(bit, std::uint64_t{8} * alignment);
}

std::uint64_t ConstantOperand::bits() const {
  std::uint64_t once = 0;
  for (const auto& nominal : nominals) once += nominal.bits;
  // The product cannot overflow, and is still beyond storage if the true one is.
  return std::min(once, std::uint64_t{1} << 30) * duplication;
}

Attributes ConstantOperand::attributes() const {
  Attributes result{explicit_length ? find_type(type)->with_length : type, type,
                    (nominals.front().bits + 7) / 8, scale,
                    duplication * static_cast<std::uint32_t>(nominals.size())};
  const auto text = nominals.front().text;
  if (const auto point = text.find('.'); is_one_of(type, "PZ") && point != std::string_view::npos) {
    result.scale = static_cast<int>(text.size() - point - 1);
  }
  return result;
}

}  // namespace s360::assembler
