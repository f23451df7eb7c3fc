#include "host/media/lines.hpp"

#include <algorithm>
#include <utility>

#include "asm/input/deck.hpp"
#include "asm/text/ebcdic.hpp"

namespace s360::host {
namespace {

bool is_control_code(std::uint8_t code) { return code < ebcdic_blank || code == 0xFF; }

Record without_trailing_blanks(Record ebcdic) {
  while (!ebcdic.empty() && ebcdic.back() == ebcdic_blank) ebcdic = ebcdic.first(ebcdic.size() - 1);
  return ebcdic;
}

}  // namespace

std::string trimmed_text(Record ebcdic) { return ebcdic_to_utf8(without_trailing_blanks(ebcdic)); }

std::string printable_text(Record ebcdic) {
  ebcdic = without_trailing_blanks(ebcdic);
  Bytes shown(ebcdic.begin(), ebcdic.end());
  std::replace_if(shown.begin(), shown.end(), is_control_code, ebcdic_blank);
  return trimmed_text(shown);
}

bool is_text(Record ebcdic) {
  constexpr std::uint8_t tab = 0x05;
  return std::none_of(ebcdic.begin(), ebcdic.end(),
                      [](std::uint8_t code) { return is_control_code(code) && code != tab; });
}

std::string plain_line(Record record) { return printable_text(record) + '\n'; }

std::string asa_line(Record record) {
  if (record.empty()) return "\n";
  const std::string control = printable_text(record.first(1));
  const std::string line = plain_line(record.subspan(1));
  if (control == "0") return "\n" + line;
  if (control == "-") return "\n\n" + line;
  if (control == "1") return "\f" + line;
  return control == "+" ? "\r" + line : line;
}

std::string machine_line(Record record) {
  if (record.empty()) return "\n";
  constexpr std::size_t top_of_page = 0x11;
  const bool prints = (record[0] & 2) == 0;
  const std::size_t motion = record[0] >> 3;
  const std::string text = prints ? printable_text(record.subspan(1)) : "";
  if (motion == top_of_page) return text + (prints ? "\n\f" : "\f");
  if (motion == 0) return prints ? text + '\r' : "";
  // With no carriage tape, a skip to any other channel is one line.
  return text + std::string(motion <= 3 ? motion : 1, '\n');
}

std::string printed_line(const RecordLayout& layout, Record record) {
  if ((layout.recfm & RecordLayout::machine) != 0) return machine_line(record);
  return (layout.recfm & RecordLayout::asa) != 0 ? asa_line(record) : plain_line(record);
}

std::optional<std::string> text_line(const RecordLayout& layout, Record record) {
  if ((layout.recfm & (RecordLayout::asa | RecordLayout::machine)) != 0) return printed_line(layout, record);
  const auto text = layout.kind() == RecordLayout::fixed ? trimmed_text(record) : ebcdic_to_utf8(record);
  if (text.find_first_of("\r\n") != std::string::npos) return std::nullopt;
  return text + '\n';
}

std::string as_lines(std::string_view bytes) {
  std::string text = assembler::decode_data(bytes);
  if (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

LineReader::LineReader(const std::string* text)
    : source_([text, position = std::size_t{0}]() mutable -> std::optional<std::string> {
        if (position >= text->size()) return std::nullopt;
        std::string line = text->substr(position, text->find('\n', position) - position);
        position += line.size() + 1;
        return line;
      }) {}

std::optional<Bytes> LineReader::next(std::size_t room) {
  if (read_ahead_.empty()) {
    auto text = next_line();
    const bool first = !std::exchange(begun_, true);
    if (!text || !first || room > card_size || text->size() <= card_size || text->size() % card_size != 0)
      return text;
    if (auto second = next_line()) {
      read_ahead_.push_back(std::move(*second));
      return text;
    }
    for (auto card = text->begin(); card != text->end(); card += card_size)
      read_ahead_.emplace_back(card, card + card_size);
  }
  Bytes card = std::move(read_ahead_.front());
  read_ahead_.pop_front();
  return card;
}

std::optional<Bytes> LineReader::next_line() {
  auto line = source_ ? source_() : std::nullopt;
  if (!line) return std::nullopt;
  if (line->ends_with('\r')) line->pop_back();
  return utf8_to_ebcdic(*line);
}

}  // namespace s360::host
