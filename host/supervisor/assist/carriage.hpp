// Carriage control: the first byte of a print line, turned into line feeds and form feeds.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/media/devices.hpp"

namespace s360::host {

// ASSIST's XPRNT takes a control character, but z390's prints every column, and programs exist for both.
// The first line that does not start with a blank shows which kind this program is, unless most of the lines
// after it say otherwise.
class AssistPrinter {
 public:
  using LinesAhead = std::function<std::vector<std::vector<std::uint8_t>>()>;

  explicit AssistPrinter(Carriage carriage) : carriage_(carriage), certain_(carriage == Carriage::always) {}

  std::string line(Record record, const LinesAhead& lines_ahead);

 private:
  Carriage carriage_;
  bool certain_;  // then a character that is no control counts as a blank
};

}  // namespace s360::host
