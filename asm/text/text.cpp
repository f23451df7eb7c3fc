#include "asm/text/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

namespace s360 {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement = 0xFFFD;

unsigned byte_at(std::string_view text, std::size_t at) { return static_cast<unsigned char>(text[at]); }

bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; });
}

bool is_utf8(std::string_view text) {
  if (is_ascii(text)) return true;
  while (!text.empty()) {
    const auto before = text.size();
    if (take_character(text) >= 0x80 && before - text.size() == 1) return false;
  }
  return true;
}

std::string from_windows_1252(std::string_view bytes) {
  constexpr auto from_80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ"sv;
  std::string text;
  for (const unsigned char c : bytes) append_utf8(text, c >= 0x80 && c < 0xA0 ? from_80[c - 0x80] : c);
  return text;
}

struct WideEncoding {
  std::string_view mark;  // as long as a code unit
  bool big_endian;
};
constexpr std::array<WideEncoding, 4> wide_encodings{
    {{"\xFF\xFE\0\0"sv, false}, {"\0\0\xFE\xFF"sv, true}, {"\xFF\xFE"sv, false}, {"\xFE\xFF"sv, true}}};

char32_t code_unit(std::string_view bytes, std::size_t at, const WideEncoding& encoding) {
  const auto size = encoding.mark.size();
  char32_t unit = 0;
  for (std::size_t i = 0; i < size; ++i) {
    unit = (unit << 8) | byte_at(bytes, at + (encoding.big_endian ? i : size - 1 - i));
  }
  return unit;
}

// Without a mark, wide text shows itself by being mostly ASCII.
std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  for (const auto& encoding : wide_encodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  if (bytes.find('\0') == std::string_view::npos) return std::nullopt;
  for (const auto& encoding : wide_encodings) {
    const auto size = encoding.mark.size();
    const auto units = std::min<std::size_t>(bytes.size() / size, 1000);
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const auto unit = code_unit(bytes, i * size, encoding);
      if (unit > 0 && unit < 0x80) ++ascii;
    }
    if (2 * ascii > units) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, const WideEncoding& encoding) {
  const auto size = encoding.mark.size();
  std::string text;
  for (auto at = bytes.starts_with(encoding.mark) ? size : 0; at + size <= bytes.size(); at += size) {
    auto character = code_unit(bytes, at, encoding);
    const auto next = at + (2 * size) <= bytes.size() ? code_unit(bytes, at + size, encoding) : 0;
    if (character >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
      character = 0x10000 + ((character & 0x3FF) << 10) + (next & 0x3FF);
      at += size;
    }
    append_utf8(text, character);
  }
  return text;
}

bool is_scalar_value(char32_t character) { return character <= 0x10FFFF && character >> 11 != 0xD800 >> 11; }

std::string shift_case(std::string_view text, char from, char to) {
  std::string result{text};
  for (char& c : result) {
    if (c >= from && c < from + 26) c = static_cast<char>(c - from + to);
  }
  return result;
}

}  // namespace

char32_t take_character(std::string_view& text) {
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length >= 2 && length <= 4 && length <= text.size()) {
    char32_t character = lead & (0x7FU >> length);
    std::size_t at = 1;
    for (; at < length && byte_at(text, at) >> 6 == 2; ++at) character = (character << 6) | (text[at] & 0x3F);
    if (at == length && character >= least[length] && is_scalar_value(character)) {
      text.remove_prefix(length);
      return character;
    }
  }
  text.remove_prefix(1);
  return lead;
}

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  if (!is_scalar_value(character)) character = replacement;
  int trailing = 1;
  while (character >> ((5 * trailing) + 6) != 0) ++trailing;
  text += static_cast<char>((0xFF80 >> trailing) | (character >> (6 * trailing)));
  while (trailing-- > 0) text += static_cast<char>(0x80 | ((character >> (6 * trailing)) & 0x3F));
}

std::string to_utf8(std::string_view bytes) {
  if (const auto encoding = wide_encoding(bytes)) return from_wide(bytes, *encoding);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return is_utf8(bytes) ? std::string{bytes} : from_windows_1252(bytes);
}

std::vector<std::string> split_lines(std::string_view text) {
  // The longer of two endings comes first. The last three are NEL and Unicode's separators.
  constexpr std::array endings{"\r\r\n"sv, "\r\n"sv, "\r"sv, "\n"sv, "\xC2\x85"sv, "\u2028"sv, "\u2029"sv};
  const auto last = text.find_last_not_of("\x1A\r\n\0"sv) + 1;
  text = text.substr(0, text.find('\x1A', last));
  std::vector<std::string> lines;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (byte_at(text, at) >= ' ' && byte_at(text, at) < 0x80) continue;
    const auto* ending = std::find_if(endings.begin(), endings.end(),
                                      [&](auto candidate) { return text.substr(at).starts_with(candidate); });
    // A form feed stands for a line ending only if it has none beside it.
    const bool page_break =
        text[at] == '\f' && at > start && text.substr(at + 1, 1).find_first_not_of("\r\n\f") == 0;
    if (ending == endings.end() && !page_break) continue;
    lines.emplace_back(text.substr(start, at - start));
    start = at + (page_break ? 1 : ending->size());
    at = start - 1;
  }
  if (start < text.size()) lines.emplace_back(text.substr(start));
  return lines;
}

std::string upper(std::string_view text) { return shift_case(text, 'a', 'A'); }
std::string lower(std::string_view text) { return shift_case(text, 'A', 'a'); }

std::string_view trim_right(std::string_view text) { return text.substr(0, text.find_last_not_of(' ') + 1); }

std::string_view trim(std::string_view text) {
  return trim_right(text.substr(std::min(text.find_first_not_of(' '), text.size())));
}

std::string to_hex(std::span<const std::uint8_t> bytes) {
  std::string text;
  for (const auto byte : bytes) text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  return text;
}

std::string utf8_to_latin1(std::string_view text) {
  if (is_ascii(text)) return std::string{text};
  std::string result;
  while (!text.empty()) {
    const auto character = take_character(text);
    result += character < 0x100 ? static_cast<char>(character) : substitute_character;
  }
  return result;
}

std::string latin1_to_utf8(std::string_view text) {
  if (is_ascii(text) && text.find(substitute_character) == std::string_view::npos) return std::string{text};
  std::string result;
  result.reserve(text.size());
  for (const unsigned char c : text) append_utf8(result, c == substitute_character ? replacement : c);
  return result;
}

}  // namespace s360
