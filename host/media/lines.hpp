// Records as lines of text: cards read from them, and print lines with their carriage control.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "host/media/records.hpp"

namespace s360::host {

inline constexpr std::uint8_t ebcdic_blank = 0x40;

// UTF-8, with no trailing blanks.
std::string trimmed_text(Record ebcdic);
// As a printer would show it: control characters are blanks too, so a guest cannot drive the terminal.
std::string printable_text(Record ebcdic);
// Whether it has no control character but the tab.
bool is_text(Record ebcdic);

std::string plain_line(Record record);
// The paper moves before printing: blank, 0 and - by one, two and three lines; + not at all; 1 to a new page.
std::string asa_line(Record record);
// The byte is the printer's own command. It moves the paper after printing, or instead.
std::string machine_line(Record record);
// By whichever of those the format has.
std::string printed_line(const RecordLayout& layout, Record record);
// A line of a file. None if the record holds a line end, and so would not read back.
std::optional<std::string> text_line(const RecordLayout& layout, Record record);

// Adds printed text to a page, so that an overprinting line shares the line before it.
inline void append_printed(std::string& page, std::string_view text) {
  if (text.starts_with('\r') && page.ends_with('\n')) page.pop_back();
  page += text;
}

// UTF-8 with line feeds, from any common encoding and line ending.
std::string as_lines(std::string_view bytes);

class LineReader {
 public:
  using Source = std::function<std::optional<std::string>()>;

  explicit LineReader(Source source) : source_(std::move(source)) {}
  // The text must outlive this.
  explicit LineReader(const std::string* text);

  // In EBCDIC, without its line end. Text with no line ends holds cards, if there is `room` for no more.
  std::optional<Bytes> next(std::size_t room);

 private:
  std::optional<Bytes> next_line();

  Source source_;
  bool begun_ = false;
  std::deque<Bytes> read_ahead_;
};

}  // namespace s360::host
