#include "asm/input/deck.hpp"

#include <algorithm>

#include "asm/syntax/limits.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::size_t tab_width = 8;

// Source is largely blanks, and the EBCDIC blank is ASCII's rare @.
bool is_ebcdic(std::string_view bytes) {
  const auto count = [&](char c) { return std::count(bytes.begin(), bytes.end(), c); };
  const bool has_letters = std::any_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c > 0x80; });
  return has_letters && count('\x40') > 4 * (count(' ') + count('\t') + count('\n'));
}

// Data may have few blanks, and a short line of it may have an @ and an accent.
bool is_ebcdic_data(std::string_view bytes) {
  const auto likely =
      std::count_if(bytes.begin(), bytes.end(), [](unsigned char c) { return c == 0x40 || c > 0x80; });
  if (2 * static_cast<std::size_t>(likely) <= bytes.size() || bytes.find(' ') != std::string_view::npos)
    return false;
  const bool unicode =
      bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || bytes.ends_with(to_utf8(bytes));
  return !unicode && (bytes.find('\x40') != std::string_view::npos || bytes.size() % card_width == 0);
}

std::string from_ebcdic_text(std::string_view bytes) {
  std::string text;
  for (const unsigned char code : bytes.substr(0, bytes.find_last_not_of('\x1A') + 1))
    append_utf8(text, from_ebcdic(code));
  return text;
}

// Card images have no line ends, save perhaps one that an editor put at the very end.
std::vector<std::string> cut_into_cards(std::string_view text) {
  std::vector<std::string> cards;
  while (!text.empty()) {
    auto& card = cards.emplace_back();
    for (std::size_t column = 0; column < card_width && !text.empty(); ++column)
      append_utf8(card, take_character(text));
  }
  return cards;
}

// What typesetting and word processors make of plain characters.
std::optional<std::string_view> plain_form(char32_t character) {
  if (character >= U'\u2000' && character <= U'\u200A') return " ";
  if (character >= U'\u2010' && character <= U'\u2015') return "-";
  switch (character) {
    case U'\0':
    case U'\u00A0':
    case U'\u202F':
    case U'\u3000': return " ";
    case U'‘':
    case U'’':
    case U'′': return "'";
    case U'“':
    case U'”': return "\"";
    case U'−': return "-";
    case U'∗': return "*";
    case U'…': return "...";
    case U'ﬀ': return "ff";
    case U'ﬁ': return "fi";
    case U'ﬂ': return "fl";
    case U'\f':
    case U'\u200B':
    case U'\uFEFF': return "";
    default: return std::nullopt;
  }
}

// What a terminal's highlighting leaves in saved text, such as ESC [1;31m.
bool skip_colour_code(std::string_view& text) {
  if (!text.starts_with("\x1B[")) return false;
  const auto end = text.find_first_not_of("0123456789;", 2);
  if (end == std::string_view::npos || !is_one_of(text[end], "mK")) return false;
  text.remove_prefix(end + 1);
  return true;
}

bool is_plain(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](unsigned char c) { return c >= ' ' && c <= '~'; });
}

void clean(std::string& line, bool keep_strings = false, bool quoted = false) {
  std::string result;
  std::size_t column = 0;
  for (std::string_view rest = line; !rest.empty();) {
    if (skip_colour_code(rest)) continue;
    const auto character = take_character(rest);
    auto plain = plain_form(character);
    if (character == U'\'') quoted = !quoted;
    if (character == U'\0' && quoted && is_one_of('\'', rest)) plain.reset();
    if (character == U'\t') plain = std::string_view{"        ", tab_width - (column % tab_width)};
    if (quoted && keep_strings && character != U'\0') plain.reset();
    if (plain) {
      result += *plain;
    } else {
      append_utf8(result, character);
    }
    column += plain ? plain->size() : 1;
  }
  line = trim_right(result);
}

// Nulls alone may be the padding of fixed-length records, and a few raw bytes may be constants.
bool is_binary(std::string_view text) {
  if (!is_one_of('\0', text)) return false;
  const auto raw = static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return c >= 1 && c <= 7; }));
  return raw > 3 && 100 * raw > text.size();
}

void check_is_text(std::string_view text) {
  const auto count = [&](char c) {
    return static_cast<std::size_t>(std::count(text.begin(), text.end(), c));
  };
  if (text.starts_with("%PDF-"))
    throw Error("this is a PDF file; extract its text first, as with pdftotext -layout");
  if (is_binary(text))
    throw Error("this is neither assembler source nor an object deck: it holds binary data");
  if (text.size() > limits::lines && std::max(count('\n'), count('\r')) > limits::lines)
    throw Error("the file passes the limit of 5,000,000 lines");
}

// A control character; or in a string, one of those that Windows would read as punctuation.
bool has_raw_code(std::string_view card) {
  const auto open = std::min(card.find('\''), card.size());
  const auto quoted = card.substr(open, card.rfind('\'') - open);
  return std::any_of(card.begin(), card.end(), [](unsigned char c) { return c < ' ' && c != '\t'; }) ||
         std::any_of(quoted.begin(), quoted.end(), [](unsigned char c) { return c >= 0x80 && c < 0xA0; });
}

// Numbered cards that were translated a byte at a time, with raw codes in their constants. Nothing otherwise.
std::vector<std::string> raw_cards(std::string_view bytes) {
  const auto each_line = [&](const auto& action) {
    for (auto rest = bytes.substr(0, bytes.find_last_not_of('\x1A') + 1); !rest.empty();) {
      const auto line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (!action(line.substr(0, line.find_last_not_of('\r') + 1))) return;
    }
  };
  int lead = 0;  // of the numbered cards over the other lines
  bool raw = false;
  each_line([&](std::string_view line) {
    const bool numbered = line.size() == card_width && is_digit(line.back());
    raw = raw || (numbered && has_raw_code(line));
    lead += numbered ? 1 : -1;
    return lead > -100;
  });
  std::vector<std::string> cards;
  if (!raw || lead <= 0) return cards;
  each_line([&](std::string_view line) {
    auto& card = cards.emplace_back();
    for (const unsigned char c : line) append_utf8(card, c);
    return true;
  });
  return cards;
}

std::vector<std::string> text_lines(std::string_view content, bool ebcdic) {
  auto text = ebcdic ? from_ebcdic_text(content) : to_utf8(content);
  text.resize(text.find_last_not_of('\0') + 1);
  // In card images, any code may be a character of a constant, even that of a line ending.
  if (ebcdic && content.size() % card_width == 0 && !is_one_of(content.back(), "\x15\x25\x0D")) {
    const auto lines = split_lines(std::string_view{text}.substr(0, 1 << 16));
    if (std::any_of(lines.begin(), lines.end(),
                    [](const auto& line) { return trim_right(utf8_to_latin1(line)).size() > card_width; }))
      return cut_into_cards(text);
  }
  check_is_text(text);
  auto lines = split_lines(text);
  if (lines.size() == 1 && utf8_to_latin1(lines.front()).size() > card_width)
    return cut_into_cards(lines.front());
  return lines;
}

}  // namespace

std::string decode_data(std::string_view bytes) {
  const auto codes = bytes.substr(0, bytes.find_last_not_of("\r\n\x1A") + 1);
  if (!is_ebcdic_data(codes)) return to_utf8(bytes);
  constexpr unsigned char new_line = 0x15;
  std::string text;
  for (const unsigned char code : codes) append_utf8(text, code == new_line ? U'\n' : from_ebcdic(code));
  return text;
}

std::string tidy_outside_strings(std::string line, bool begins_in_string) {
  clean(line, true, begins_in_string);
  return line;
}

Deck read_deck(std::string_view content) {
  Deck deck{raw_cards(content)};
  deck.exact = !deck.lines.empty() || is_ebcdic(content);
  if (deck.lines.empty()) deck.lines = text_lines(content, deck.exact);
  for (std::size_t index = 0; index < deck.lines.size(); ++index) {
    auto& line = deck.lines[index];
    if (is_plain(line)) {
      line.resize(trim_right(line).size());
      continue;
    }
    // Where the layout itself is made of tabs or typeset blanks, those in a string are no different.
    const bool laid_out =
        is_plain(std::string_view{line}.substr(0, std::min<std::size_t>(line.find('\''), 15)));
    if (deck.exact && (laid_out || line.starts_with('*'))) {
      line.resize(line.find_last_not_of(std::string_view{" \0", 2}) + 1);
      continue;
    }
    if (laid_out) deck.untidied.emplace_hint(deck.untidied.end(), index, line);
    clean(line);
  }
  return deck;
}

}  // namespace s360::assembler
