#include "asm/syntax/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::uint64_t largest_decimal = std::numeric_limits<std::int32_t>::max();
constexpr std::uint64_t largest_word = std::numeric_limits<std::uint32_t>::max();

std::optional<std::int32_t> number_in(std::string_view digits, int radix, std::uint64_t largest) {
  std::uint64_t value = 0;
  for (const char c : digits) {
    const auto digit = digit_value(c, radix);
    if (!digit) return std::nullopt;
    value = (value * static_cast<unsigned>(radix)) + static_cast<unsigned>(*digit);
    if (value > largest) return std::nullopt;
  }
  if (digits.empty()) return std::nullopt;
  return static_cast<std::int32_t>(value);
}

std::optional<std::int32_t> characters_in(std::string_view quoted) {
  const auto text = unescape(quoted);
  if (text.empty() || text.size() > 4 || find_foreign_character(quoted) < quoted.size()) return std::nullopt;
  std::uint32_t value = 0;
  for (const char c : text) value = (value << 8) | latin1_to_ebcdic(c);
  return static_cast<std::int32_t>(value);
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && is_letter(text.front()) && std::all_of(text.begin(), text.end(), is_alphanumeric);
}

std::optional<int> digit_value(char c, int radix) {
  const auto value = std::string_view{"0123456789ABCDEF", static_cast<std::size_t>(radix)}.find(capital(c));
  if (value == std::string_view::npos) return std::nullopt;
  return static_cast<int>(value);
}

bool is_attribute_quote(std::string_view text, std::size_t at) {
  if (at == 0 || at + 1 >= text.size() || !is_one_of(capital(text[at - 1]), "LTKNISDO")) return false;
  if (at > 1 && (is_alphanumeric(text[at - 2]) || text[at - 2] == '&')) return false;
  const char letter = capital(text[at - 1]);
  const bool of_symbol = is_letter(text[at + 1]);
  if (is_one_of(text[at + 1], "*=") || (of_symbol && letter == 'L')) return true;
  if (!of_symbol && text[at + 1] != '&') return false;
  if (!of_symbol && !is_one_of(letter, "DL")) return true;
  // D'&X' is a constant, and T'A' in a macro call a string: the next apostrophe comes soon, and begins
  // nothing.
  if (at > 1 && letter == 'L' && is_one_of(text[at - 2], "+-*/(")) return true;
  const auto next = text.find_first_of("' ", at + 1);
  if (next == std::string_view::npos || text[next] == ' ') return true;
  const auto opening = text.substr(at, next - at).find_last_of(",=(+-*/");
  const bool opens =
      opening != std::string_view::npos && opening + 2 >= next - at && !is_digit(text[next - 1]);
  return opens || (next + 1 < text.size() && !is_one_of(text[next + 1], ", )(+-"));
}

bool is_attribute_in_string(std::string_view text, std::size_t open, std::size_t at) {
  if (!text.substr(at).starts_with("'&") || !is_attribute_quote(text, at)) return false;
  const auto before = text.substr(open, at - open);
  return is_one_of('&', before) &&
         std::count(before.begin(), before.end(), '(') > std::count(before.begin(), before.end(), ')');
}

std::size_t closing_quote(std::string_view text, std::size_t open) {
  auto at = text.find('\'', open + 1);
  while (at < text.size() - 1 && (text[at + 1] == '\'' || is_attribute_in_string(text, open, at)))
    at = text.find('\'', at + 2);
  return at;
}

std::size_t find_outside(std::string_view text, std::string_view wanted, std::size_t from) {
  int depth = 0;
  for (auto at = from; at < text.size(); ++at) {
    const char c = text[at];
    if (depth <= 0 && is_one_of(c, wanted)) return at;
    if (c == '(') ++depth;
    if (c == ')') --depth;
    if (c == '\'' && !is_attribute_quote(text, at)) at = std::min(closing_quote(text, at), text.size());
  }
  return text.size();
}

std::vector<std::string_view> split_operands(std::string_view text) {
  std::vector<std::string_view> operands;
  for (std::size_t start = 0; !text.empty() && start <= text.size();) {
    const auto end = find_outside(text, ",", start);
    operands.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return operands;
}

std::size_t find_foreign_character(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size() && text[at] != substitute_character) at += text[at] == '&' ? 2 : 1;
  return at;
}

std::string unescape(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '&' && at + 1 < text.size() && text[at + 1] == substitute_character) ++at;
    result += text[at];
    if (is_one_of(text[at], "'&") && at + 1 < text.size() && text[at + 1] == text[at]) ++at;
  }
  return result;
}

std::optional<std::int32_t> self_defining_value(std::string_view text) {
  if (text.size() < 3 || text[1] != '\'') return number_in(text, 10, largest_decimal);
  if (closing_quote(text, 1) != text.size() - 1) return std::nullopt;
  const auto inside = text.substr(2, text.size() - 3);
  switch (capital(text.front())) {
    case 'B': return number_in(inside, 2, largest_word);
    case 'X': return number_in(inside, 16, largest_word);
    case 'C': return characters_in(inside);
    default: return std::nullopt;
  }
}

void Scanner::skip_blanks() {
  while (peek() == ' ') ++position_;
}

void Scanner::expect(char c) {
  if (!take(c)) expected(c == '\'' ? "an apostrophe" : fmt::format("'{}'", c));
}

void Scanner::expect_end() const {
  if (peek() == ',') throw Problem("too many operands", position_);
  if (!done()) expected("the end of the operands");
}

void Scanner::expected(std::string_view what) const {
  if (peek() == '"')
    throw Problem(fmt::format("expected {}, not a double quote; text is written C'A'", what), position_);
  if (peek() == '\'' && (position_ == 0 || text_[position_ - 1] == ','))
    throw Problem(fmt::format("expected {}; a type comes before the apostrophe, as in C'A'", what),
                  position_);
  if (!done())
    throw Problem(fmt::format("expected {}, not '{}'", what, peek() == '\0' ? '?' : text_[position_]),
                  position_);
  const auto* hint = text_.ends_with(',') ? "; a blank after a comma ends the operands" : "";
  throw Problem(fmt::format("expected {}{}", what, hint), position_);
}

std::string Scanner::name() {
  if (!is_letter(peek())) expected("a name");
  const auto start = position_;
  while (is_alphanumeric(peek())) ++position_;
  if (position_ - start > limits::name_length) {
    throw Problem(fmt::format("a name has at most {} characters", limits::name_length), start);
  }
  std::string text{since(start)};
  for (char& c : text) c = capital(c);
  return text;
}

std::int32_t Scanner::decimal() {
  if (!is_digit(peek())) expected("a number");
  const auto start = position_;
  while (is_digit(peek())) ++position_;
  const auto value = number_in(since(start), 10, largest_decimal);
  if (!value) throw Problem(fmt::format("a decimal term is at most {}", largest_decimal), start);
  return *value;
}

// self-defining term = digits | B'bits' | X'digits' | C'characters'
std::optional<std::int32_t> Scanner::self_defining_term() {
  if (is_digit(peek())) return decimal();
  if (peek(1) != '\'' || !is_one_of(peek(), "BXC")) return std::nullopt;
  const auto start = position_;
  const char type = next();
  quoted();
  if (const auto value = self_defining_value(since(start))) return value;
  const auto* content = type == 'X' ? "1 to 8 hexadecimal digits" : "1 to 32 binary digits";
  if (type == 'C') content = "1 to 4 characters of code page 037";
  throw Problem(fmt::format("the term {} must hold {}", since(start), content), start);
}

std::string_view Scanner::quoted() {
  const auto open = position_;
  expect('\'');
  const auto close = closing_quote(text_, open);
  if (close == std::string_view::npos) throw Problem("this apostrophe is never closed", open);
  position_ = close + 1;
  return text_.substr(open + 1, close - open - 1);
}

}  // namespace s360::assembler
