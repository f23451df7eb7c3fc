#include "host/sweep/csv_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "emu/storage.hpp"
#include "host/values/argument.hpp"
#include "s360/hfp/detail/decimal_fast.hpp"

namespace s360::host {
namespace {

using hfp::Wide;
using WholeNumber = hfp::detail::fast::Number<Wide>;

bool store_float(std::string_view text, std::span<std::uint8_t> field) {
  const auto value = float_from_decimal(text, fraction_digits(field.size()));
  if (!value || field.size() < 2) return false;
  std::array<std::uint8_t, 16> bytes{};
  emu::store_big_endian(bytes.data(), value->high.bits);
  emu::store_big_endian(bytes.data() + 8, value->low.bits);
  std::copy_n(bytes.begin(), field.size(), field.begin());
  return true;
}

std::optional<WholeNumber> whole_number(std::string_view text, int decimals) {
  auto number = hfp::detail::fast::read<Wide>(text);
  if (!number || number->digits == 0) return number;
  for (number->tens += decimals; number->tens < 0; ++number->tens, number->digits /= 10) {
    if (number->digits % 10 != 0) return std::nullopt;
  }
  for (; number->tens > 0; --number->tens, number->digits *= 10) {
    if (number->digits >> 120 != 0) return std::nullopt;
  }
  return number;
}

bool store_binary(const WholeNumber& number, bool has_sign, std::span<std::uint8_t> field) {
  const Wide half = Wide{1} << ((8 * field.size()) - 1);
  const Wide most = has_sign ? half - 1 : (2 * half) - 1;
  if (number.digits > (number.negative ? half : most)) return false;
  auto bits = static_cast<std::uint64_t>(number.negative ? -number.digits : number.digits);
  for (std::size_t n = field.size(); n-- > 0; bits >>= 8) field[n] = static_cast<std::uint8_t>(bits);
  return true;
}

bool store_decimal(WholeNumber number, bool packed, std::span<std::uint8_t> field) {
  const auto digit = [&] { return static_cast<int>(std::exchange(number.digits, number.digits / 10) % 10); };
  const int sign = number.negative ? 0xD : 0xC;
  for (std::size_t n = field.size(); n-- > 0;) {
    const bool last = n + 1 == field.size();
    const int zone = last ? sign : 0xF;
    const int right = packed && last ? sign : digit();
    field[n] = static_cast<std::uint8_t>(((packed ? digit() : zone) << 4) | right);
  }
  return number.digits == 0;
}

class FieldReader {
 public:
  FieldReader(const CsvReader& csv, std::size_t column, char type, std::span<std::uint8_t> field,
              int decimals)
      : csv_(csv), column_(column), type_(type), field_(field), decimals_(decimals) {}

  void read() const {
    if (type_ == 'C') return read_text();
    if (type_ == 'X' || type_ == 'B') return read_digits(trimmed_cell(csv_.cell(column_)));
    if (!csv_.is_ambiguous(column_) && store_number(csv_.cell(column_))) return;
    if (type_ == 'A' || type_ == 'Y') {
      // An address may be an expression, such as X'1000'.
      const std::string text = trimmed_cell(csv_.cell(column_));
      if (!plain_number(text)) return assemble(type_, text);
    }
    const std::string text = csv_.number(column_);
    if (text.starts_with("0x")) return read_bits(text);
    if (store_number(text)) return;
    if (floating())
      fail(fmt::format("{:.60} is outside the range of hex float, about 5.4e-79 to 7.2e75", text));
    const std::string kind = decimals_ == 0 ? "whole number" : "number of " + quantity(decimals_, "decimal");
    fail(fmt::format("{:.60} is not a {} that fits {}", text, kind, quantity(field_.size(), "byte")));
  }

 private:
  [[nodiscard]] bool floating() const { return is_float(type_) || type_ == 'L'; }
  [[noreturn]] void fail(std::string_view why) const { csv_.fail(column_, why); }
  [[noreturn]] void too_long(std::string_view text) const {
    fail(fmt::format("\"{:.60}\" is longer than {} bytes", text, field_.size()));
  }

  [[nodiscard]] bool store_number(std::string_view text) const {
    if (floating()) return store_float(text, field_);
    const auto number = whole_number(text, decimals_);
    if (!number) return false;
    if (type_ == 'P' || type_ == 'Z') return store_decimal(*number, type_ == 'P', field_);
    return store_binary(*number, is_integer(type_), field_);
  }

  void read_text() const {
    const std::string text = csv_.text(column_);
    std::string_view rest = text;
    for (auto& byte : field_) {
      const auto code = to_ebcdic(rest.empty() ? U' ' : take_character(rest));
      if (!code) fail(fmt::format("\"{:.60}\" has a character that EBCDIC code page 037 lacks", text));
      byte = *code;
    }
    if (!trimmed_cell(rest).empty()) too_long(text);
  }

  void read_bits(std::string_view text) const {
    if (text.size() != 2 + (2 * field_.size()))
      fail(fmt::format("the bits of {} bytes are {} hex digits", field_.size(), 2 * field_.size()));
    assemble('X', text.substr(2));
  }

  void read_digits(std::string_view text) const {
    const bool prefixed = text.starts_with("0x") || text.starts_with("0X");
    const char type = prefixed ? 'X' : type_;
    const std::string_view bare = text.substr(prefixed ? 2 : 0);
    assemble(type, bare);
    const auto significant = bare.substr(std::min(bare.find_first_not_of("0 "), bare.size()));
    const auto count = significant.size() - static_cast<std::size_t>(std::ranges::count(significant, ' '));
    if (count > field_.size() * (type == 'X' ? 2 : 8)) too_long(text);
  }

  void assemble(char type, std::string_view text) const {
    Bytes bytes;
    try {
      bytes = parse_argument(fmt::format("{}L{}:{}", type, field_.size(), text)).bytes;
    } catch (const Error&) {
      fail(fmt::format("\"{:.60}\" is no value of type {} and length {}", text, type_, field_.size()));
    }
    if (bytes.size() != field_.size()) too_long(text);
    std::ranges::copy(bytes, field_.begin());
  }

  const CsvReader& csv_;
  std::size_t column_;
  char type_;
  std::span<std::uint8_t> field_;
  int decimals_;
};

}  // namespace

void read_field(const CsvReader& csv, std::size_t column, char type, std::span<std::uint8_t> field,
                int decimals) {
  FieldReader{csv, column, type, field, decimals}.read();
}

}  // namespace s360::host
