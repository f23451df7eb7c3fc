#include "asm/expansion/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "asm/syntax/scanner.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// X2C and its kin convert between arithmetic values and binary, character, decimal and hexadecimal text.
bool is_conversion(std::string_view name) {
  return name.size() == 3 && name[1] == '2' && name[0] != name[2] && is_one_of(name[0], "ABCDX") &&
         is_one_of(name[2], "ABCDX");
}

std::size_t bits_per_character(char form) {
  if (form == 'B') return 1;
  return form == 'X' ? 4 : 8;
}

std::optional<std::int32_t> signed_decimal(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && is_digit(text[1])) text.remove_prefix(1);
  std::int32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional{number} : std::nullopt;
}

// Every conversion goes through a string of 0 and 1.
std::optional<std::string> to_bits(char form, const SetValue& value) {
  if (form == 'A') return fmt::format("{:032b}", static_cast<std::uint32_t>(value.number));
  if (form == 'D' && !value.text.empty()) {
    const auto number = signed_decimal(value.text);
    return number ? to_bits('A', {*number}) : std::nullopt;
  }
  const auto width = bits_per_character(form);
  std::string bits;
  for (const char c : value.text) {
    const auto code = form == 'C' ? latin1_to_ebcdic(c) : digit_value(c, 1 << width);
    if (!code) return std::nullopt;
    bits += fmt::format("{:0{}b}", *code, width);
  }
  return bits;
}

std::optional<SetValue> from_bits(char form, std::string bits) {
  const auto value_of = [](const std::string& digits) { return std::stoull("0" + digits, nullptr, 2); };
  if (form == 'A' || form == 'D') {
    if (bits.size() > 32) return std::nullopt;
    const auto number = static_cast<std::int32_t>(value_of(bits));
    return SetValue{number, fmt::format("{:+}", number)};
  }
  const auto width = bits_per_character(form);
  bits.insert(0, (width - (bits.size() % width)) % width, '0');
  SetValue result;
  for (std::size_t at = 0; at < bits.size(); at += width) {
    const auto code = static_cast<std::uint8_t>(value_of(bits.substr(at, width)));
    result.text += form == 'C' ? static_cast<char>(from_ebcdic(code)) : "0123456789ABCDEF"[code];
  }
  return result;
}

using Result = std::optional<SetValue>;

Result as_text(std::string text) { return SetValue{0, std::move(text)}; }
Result as_number(std::size_t number) { return SetValue{static_cast<std::int32_t>(number)}; }

Result is_number_in(const SetValue& value, int radix, std::size_t most_digits) {
  const auto& text = value.text;
  const bool digits = std::all_of(text.begin(), text.end(), [&](char c) { return digit_value(c, radix); });
  const bool fits = !text.empty() && text.size() <= most_digits && (radix != 10 || signed_decimal(text));
  return as_number(digits && fits ? 1 : 0);
}

Result doubled(const SetValue& value) {
  std::string text;
  for (const char c : value.text) text.append(is_one_of(c, "'&") ? 2 : 1, c);
  return as_text(text);
}

Result dequoted(const SetValue& value) {
  std::string_view text = value.text;
  if (text.starts_with('\'')) text.remove_prefix(1);
  if (text.ends_with('\'')) text.remove_suffix(1);
  return as_text(std::string{text});
}

Result one_byte(const SetValue& value) {
  if (value.number < 0 || value.number > 255) return std::nullopt;
  return from_bits('C', fmt::format("{:08b}", value.number));
}

struct NamedFunction {
  std::string_view name;
  Function function;
  Result (*apply)(const SetValue&);
};

constexpr Function of_number{true, false};
constexpr Function of_text{false, false};
constexpr Function measure{false, true};
constexpr auto named_functions = std::to_array<NamedFunction>({
    {"BYTE", of_number, one_byte},
    {"DCLEN", measure, [](const SetValue& v) { return as_number(unescape(v.text).size()); }},
    {"DCVAL", of_text, [](const SetValue& v) { return as_text(unescape(v.text)); }},
    {"DEQUOTE", of_text, dequoted},
    {"DOUBLE", of_text, doubled},
    {"ISBIN", measure, [](const SetValue& v) { return is_number_in(v, 2, 32); }},
    {"ISDEC", measure, [](const SetValue& v) { return is_number_in(v, 10, 10); }},
    {"ISHEX", measure, [](const SetValue& v) { return is_number_in(v, 16, 8); }},
    {"ISSYM", measure,
     [](const SetValue& v) {
       return as_number(is_name(v.text) && v.text.size() <= limits::name_length ? 1 : 0);
     }},
    {"LOWER", of_text, [](const SetValue& v) { return as_text(lower(v.text)); }},
    {"SIGNED", of_number, [](const SetValue& v) { return as_text(std::to_string(v.number)); }},
    {"UPPER", of_text, [](const SetValue& v) { return as_text(upper(v.text)); }},
});

const NamedFunction* named_function(std::string_view name) {
  const auto* found = std::find_if(named_functions.begin(), named_functions.end(),
                                   [&](const auto& function) { return function.name == name; });
  return found == named_functions.end() ? nullptr : found;
}

}  // namespace

std::optional<Function> find_function(std::string_view name) {
  if (is_conversion(name)) return Function{name[0] == 'A', name[2] == 'A'};
  const auto* found = named_function(name);
  return found == nullptr ? std::nullopt : std::optional{found->function};
}

SetValue apply_function(std::string_view name, const SetValue& argument, std::size_t at) {
  Result result;
  if (const auto* found = named_function(name)) {
    result = found->apply(argument);
  } else if (auto bits = to_bits(name[0], argument)) {
    result = from_bits(name[2], std::move(*bits));
  }
  if (result) return std::move(*result);
  const auto shown = name == "BYTE" ? std::to_string(argument.number) : "'" + argument.text + "'";
  throw Problem(fmt::format("{} cannot convert {}", name, shown), at);
}

}  // namespace s360::assembler
