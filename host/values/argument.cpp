#include "host/values/argument.hpp"

#include <fmt/core.h>

#include <charconv>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

std::string quoted_text(std::string_view text) {
  std::string result;
  for (const char c : text) result.append(c == '\'' || c == '&' ? 2 : 1, c);
  return result;
}

// Each value of a list is a decimal number or the bits themselves.
Constant floats_with_bits(const std::string& head, std::string_view values) {
  const auto digits = head.find_first_not_of("0123456789");
  const std::string type = head.substr(digits);
  Constant result = assembler::assemble_constant(head);
  assembler::Bytes list;
  for (std::size_t at = 0, end = 0; end != std::string_view::npos; at = end + 1) {
    end = values.find(',', at);
    const std::string value = upper(values.substr(at, end - at));
    const bool bits = value.starts_with("0X");
    if (bits && value.size() != 2 + (2 * result.element_length)) {
      throw Error(fmt::format("the bits of {} are {} hex digits", type, 2 * result.element_length));
    }
    const auto bytes = assembler::assemble_constant(bits ? fmt::format("X'{}'", value.substr(2))
                                                         : fmt::format("{}'{}'", type, value))
                           .bytes;
    list.insert(list.end(), bytes.begin(), bytes.end());
  }
  const std::size_t copies = result.bytes.size() / result.element_length;
  if (copies * list.size() > emu::Storage::size) throw Error("it is larger than the 16 MiB of storage");
  result.bytes.clear();
  for (std::size_t n = 0; n < copies; ++n) result.bytes.insert(result.bytes.end(), list.begin(), list.end());
  return result;
}

Constant from_hex_digits(std::string_view head, std::string_view digits) {
  Constant result = assembler::assemble_constant(head);
  const bool whole = digits.size() == 2 * result.bytes.size() &&
                     digits.find_first_not_of("0123456789ABCDEFabcdef") == std::string_view::npos;
  if (!whole) throw Error(fmt::format("the bytes of {} are {} hex digits", head, 2 * result.bytes.size()));
  for (std::size_t n = 0; n < result.bytes.size(); ++n)
    std::from_chars(digits.data() + (2 * n), digits.data() + (2 * n) + 2, result.bytes[n], 16);
  return result;
}

Constant parse(std::string_view text) {
  if (const auto mark = text.find_first_of(":'(="); mark != std::string_view::npos && text[mark] == '=')
    return from_hex_digits(text.substr(0, mark), text.substr(mark + 1));
  const auto colon = text.find_first_of(":'");
  if (colon == std::string_view::npos || text[colon] == '\'') return assembler::assemble_constant(text);

  const std::string head = upper(text.substr(0, colon));
  const std::string_view value = text.substr(colon + 1);
  const auto letter = head.find_first_not_of("0123456789");
  if (letter == std::string::npos) throw Error("a type such as D or F comes before the colon");
  const char type = head[letter];
  if ((is_float(type) || type == 'L') && value.find_first_of("xX") != std::string_view::npos)
    return floats_with_bits(head, value);
  if (type == 'A' || type == 'Y') return assembler::assemble_constant(fmt::format("{}({})", head, value));
  return assembler::assemble_constant(fmt::format("{}'{}'", head, quoted_text(value)));
}

}  // namespace

Constant parse_argument(std::string_view text) {
  try {
    return parse(text);
  } catch (const Error& error) {
    const bool untyped = text.find_first_not_of("+-.0123456789") == std::string_view::npos;
    throw Error(
        fmt::format("argument \"{}\": {}", text,
                    untyped ? fmt::format("it needs a type, as in D:{0} or F:{0}", text) : error.what()));
  }
}

std::optional<RegisterName> parse_register(std::string_view text) {
  const std::string name = upper(text);
  const std::string prefix = name.substr(0, name.find_first_of("0123456789"));
  const bool floating = prefix == "FR" || prefix == "F" || prefix == "FPR";
  const bool general = prefix == "R" || prefix == "GR" || prefix == "GPR" || prefix.empty();
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
  const bool numbered = error == std::errc{} && end == name.data() + name.size();
  if (!numbered || !(floating ? (number & ~6U) == 0 : general && number < 16)) return std::nullopt;
  return RegisterName{floating, number};
}

void check_fits(RegisterName name, const Constant& value) {
  const std::size_t size = name.floating ? 8 : 4;
  if (value.bytes.size() > size)
    throw Error(
        fmt::format("{} holds {} bytes, and its value has {}", name.text(), size, value.bytes.size()));
  if (name.floating && is_integer(value.type))
    throw Error(fmt::format("{} takes a D or an E, not an integer", name.text()));
}

std::uint64_t register_contents(RegisterName name, char type, ByteView value) {
  if (name.floating) return float_value(value).bits;
  return static_cast<std::uint32_t>(is_integer(type) ? static_cast<std::uint64_t>(signed_value(value))
                                                     : unsigned_value(value));
}

void set_register(emu::Registers& registers, RegisterName name, char type, ByteView value) {
  const std::uint64_t contents = register_contents(name, type, value);
  if (name.floating)
    registers.fpr[name.number / 2] = contents;
  else
    registers.gpr[name.number] = static_cast<std::uint32_t>(contents);
}

void read_register(RegisterName name, std::uint64_t contents, std::span<std::uint8_t> into) {
  if (name.floating && !into.empty()) contents >>= 64 - (8 * into.size());
  for (std::size_t n = into.size(); n-- > 0; contents >>= 8) into[n] = static_cast<std::uint8_t>(contents);
}

Constant parse_return_type(std::string_view text) {
  const std::string type = upper(text);
  if (type.size() != 1 || !(is_float(type[0]) || is_integer(type[0]))) {
    throw Error(fmt::format("--returns {}: the type is D or E (from FR0), or F or H (from R0)", text));
  }
  return assembler::assemble_constant(type);
}

void read_return_value(const Constant& type, std::uint32_t r0, std::uint64_t fr0, std::uint8_t* into) {
  const bool floating = is_float(type.type);
  read_register({floating}, floating ? fr0 : r0, {into, type.bytes.size()});
}

}  // namespace s360::host
