// The lexical rules that every stage shares: names, quotes, parentheses and self-defining terms.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "asm/syntax/diagnostics.hpp"
#include "asm/syntax/limits.hpp"

namespace s360::assembler {

constexpr char capital(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) {
  return (capital(c) >= 'A' && capital(c) <= 'Z') || c == '@' || c == '#' || c == '$' || c == '_';
}
constexpr bool is_alphanumeric(char c) { return is_letter(c) || is_digit(c); }
constexpr bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }
bool is_name(std::string_view text);
std::optional<int> digit_value(char c, int radix);

// Whether the apostrophe at `at` is that of an attribute, as in L'FIELD, and so opens no string.
bool is_attribute_quote(std::string_view text, std::size_t at);

// The same within the string opened at `open`, where an attribute can be a subscript: '&LIST(N'&LIST)'.
bool is_attribute_in_string(std::string_view text, std::size_t open, std::size_t at);

// The apostrophe that closes the string opened at `open`, or npos.
std::size_t closing_quote(std::string_view text, std::size_t open);

// The first of `wanted` from `from` on that is outside quotes and inner parentheses, or the text's size.
std::size_t find_outside(std::string_view text, std::string_view wanted, std::size_t from = 0);

// Splits at the commas outside quotes and parentheses. Empty text has no operands.
std::vector<std::string_view> split_operands(std::string_view text);

// The substitute character stands for what EBCDIC lacks, unless an ampersand before it says that it was
// punched.
std::size_t find_foreign_character(std::string_view text);

// Reduces each pair of apostrophes or ampersands to one.
std::string unescape(std::string_view text);

// The value, if the whole text is a self-defining term.
std::optional<std::int32_t> self_defining_value(std::string_view text);

// A cursor in an operand field. Letters are seen as capitals. Faults are thrown as Problem.
class Scanner {
 public:
  explicit Scanner(std::string_view text, std::size_t position = 0) : text_(text), position_(position) {}

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::string_view since(std::size_t start) const {
    return text_.substr(start, position_ - start);
  }
  [[nodiscard]] bool done() const { return position_ >= text_.size(); }
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return position_ + ahead < text_.size() ? capital(text_[position_ + ahead]) : '\0';
  }
  void seek(std::size_t position) { position_ = position; }
  char next() { return done() ? '\0' : capital(text_[position_++]); }
  bool take(char c) { return peek() == c && next() == c; }
  void skip_blanks();

  void expect(char c);
  void expect_end() const;
  [[noreturn]] void expected(std::string_view what) const;

  std::string name();
  std::int32_t decimal();
  std::optional<std::int32_t> self_defining_term();
  // What stands between apostrophes, with its pairs left as they are.
  std::string_view quoted();

  [[nodiscard]] Nesting nest() { return {depth_, "expressions"}; }

 private:
  std::string_view text_;
  std::size_t position_;
  int depth_ = 0;
};

}  // namespace s360::assembler
