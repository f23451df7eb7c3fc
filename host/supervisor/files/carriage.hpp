// Carriage control: the first byte of a print line, turned into line feeds and form feeds.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/media/devices.hpp"

namespace s360::host {

using Record = std::span<const std::uint8_t>;

std::string plain_line(Record record);
// The paper moves before printing: blank, 0 and - by one, two and three lines; + not at all; 1 to a new page.
std::string asa_line(Record record);
// The byte is the printer's own command. It moves the paper after printing, or instead.
std::string machine_line(Record record);

// ASSIST's XPRNT takes a control character, but z390's prints every column, and programs exist for both.
// The first line that does not start with a blank shows which kind this program is, unless most of the lines
// after it say otherwise.
class AssistPrinter {
 public:
  using LinesAhead = std::function<std::vector<std::vector<std::uint8_t>>()>;

  explicit AssistPrinter(Carriage carriage) : carriage_(carriage) {}

  std::string line(Record record, const LinesAhead& lines_ahead);

 private:
  Carriage carriage_;
};

}  // namespace s360::host
