#include "host/convert/elements.hpp"

#include "asm/text/ebcdic.hpp"

namespace s360::host::convert {

bool append_decimal(std::string& text, const Field& field, Record bytes) {
  const bool packed = field.type == 'P';
  const int sign = packed ? bytes.back() & 0xF : bytes.back() >> 4;
  if (sign <= 9) return false;
  if (sign == 0xB || sign == 0xD) text += '-';
  const std::size_t start = text.size();
  const std::size_t count = packed ? (2 * bytes.size()) - 1 : bytes.size();
  for (std::size_t n = 0; n < count; ++n) {
    const std::uint8_t byte = bytes[packed ? n / 2 : n];
    const int digit = packed && n % 2 == 0 ? byte >> 4 : byte & 0xF;
    // Blanks may stand for leading zeros.
    const bool zoned_well =
        packed || n + 1 == count || byte >= 0xF0 || (byte == 0x40 && text.size() == start);
    if (digit > 9 || !zoned_well) return false;
    if (digit != 0 || text.size() != start) text += static_cast<char>('0' + digit);
  }
  const auto decimals = static_cast<std::size_t>(field.decimals);
  if (text.size() - start <= decimals) text.insert(start, decimals + 1 - (text.size() - start), '0');
  if (decimals != 0) text.insert(text.size() - decimals, 1, '.');
  return true;
}

std::string not_decimal(const Field& field) {
  return field.type == 'P' ? "is not a packed decimal number" : "is not a zoned decimal number";
}

std::string field_text(Record bytes, const Options& options) {
  std::string text;
  for (const auto byte : bytes) text += static_cast<char>(options.ascii ? byte : from_ebcdic(byte));
  return text.erase(text.find_last_not_of(' ') + 1);
}

}  // namespace s360::host::convert
